import re

import pytest

from analysis.rating.family import DECLARATIONS
from lab.readers.descriptions.family_file import read_family
from lab.readers.source import Source


@pytest.mark.parametrize("units", ["us", "metric"])
@pytest.mark.parametrize(("method", "needed"), [("family", 9), ("individual", 12), ("flow-curve", 12), ("manhole", 0)])
def test_a_new_folder_can_be_planned_as_it_is(ventlab, method, needed, units):
    """4.6.1.2 asks for 3 sizes × 3 devices, 4.6.1.2.1 for 4 devices a size, and 4.6.1.2.2 for 4 pressures a size."""
    ventlab("new", "Évent 阀", "--method", method, "--units", units)
    plan = ventlab("plan", "Évent 阀", "--json").json
    assert (plan["model"], sum(test["required"] for test in plan["tests"])) == ("Évent 阀", needed)


def test_nothing_is_overwritten_or_guessed(ventlab, tmp_path):
    misspelled = ventlab("new", "X", "--method", "flowcurve", expect=2)
    assert misspelled.kind == "unknown" and '"flow-curve"' in misspelled.err
    assert not (tmp_path / "X").exists()
    ventlab("new", "X")
    assert ventlab("new", "X", expect=2).kind == "conflict"


@pytest.mark.parametrize(("method", "margin"), [("family", 0), ("individual", 0), ("flow-curve", 0.05), ("manhole", 0)])
def test_only_a_flow_curve_starts_with_a_margin_and_nothing_is_declared_for_the_lab(ventlab, tmp_path, method, margin):
    ventlab("new", "X", "--method", method)
    text = (tmp_path / "X/family.toml").read_text(encoding="utf-8")
    family = read_family(Source("family.toml", text.encode()))
    assert (family.margin, family.declared, family.extrapolate) == (margin, {}, False)
    uncommented = re.sub(r"^# (\w+ = |\[gas)", r"\1", text, flags=re.MULTILINE)
    family = read_family(Source("family.toml", uncommented.encode()))
    assert family.margin and family.declared == dict.fromkeys(DECLARATIONS, True)
