"""How much margin each tested size has left, and whether rig checks cover its points."""

from collections.abc import Sequence

from analysis.rating.margin import MarginLeft
from analysis.rating.result import FamilyRating
from lab.documents.blocks import Block, Listing, Paragraph, percent

_UNKNOWN = "unknown"
_COVERED = {True: "covered", False: "not covered", None: _UNKNOWN}
_IN_A_FOLDER = "Rig checks are kept in the lab's record, and are not known in a folder."


def margin_blocks(result: FamilyRating) -> list[Block]:
    """Return one small table, or a sentence where it would hold nothing but the margin."""
    margins = result.margins
    if not margins:
        return []
    if all(margin.is_margin_only for margin in margins):
        return [Paragraph(_without_a_table(margins))]
    note = "Left is the margin, less the uncertainty (k = 2) and less a bias by which the rig reads high."
    if _is_of_a_folder(margins):
        note += f" {_IN_A_FOLDER}"
    return [Listing.of("Margin left, and coverage by rig checks", map(_row, margins)), Paragraph(note)]


def _is_of_a_folder(margins: Sequence[MarginLeft]) -> bool:
    return all(margin.covered is None for margin in margins)


def _without_a_table(margins: Sequence[MarginLeft]) -> str:
    margin = margins[0].margin  # one method and one family give every size the same
    start = f"At most {_share(margin)} of margin is left" if margin else "There is no margin"
    if _is_of_a_folder(margins):
        return f"{start}: the uncertainty is not known, and a folder holds no rig checks."
    return f"{start}: the uncertainty is not known, and no size is covered by rig checks."


def _row(margin: MarginLeft) -> dict[str, str]:
    return {
        "Size": margin.size,
        "Service": margin.service,
        "Margin": _share(margin.margin),
        "Uncertainty": _UNKNOWN if margin.uncertainty is None else f"±{_share(margin.uncertainty)}",
        "Rig's bias": _UNKNOWN if margin.rig_bias is None else percent(margin.rig_bias),
        "Left": f"at most {_share(margin.left)}" if margin.is_upper_bound else _share(margin.left),
        "Rig checks": _COVERED[margin.covered],
    }


def margin_columns(margin: MarginLeft) -> dict[str, str]:
    """Return the two cells that a table of other matters needs."""
    row = _row(margin)
    return {"Margin left": row["Left"], "Rig checks": row["Rig checks"]}


def _share(fraction: float) -> str:
    return f"{100 * fraction:.2f} %"
