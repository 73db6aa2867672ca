"""Every form, with every field set, through fill, reload, switch, discard and save.

The test finds each page and each of its fields by itself. Only a form that needs a dropped file or a special record
needs a line in `SCENES`.
"""

import re
from dataclasses import dataclass

import pytest

from dashboard.navigation import VIEWS
from dashboard.views.manufacturer.family import TABS
from tests.dashboard.screen import Screen

MARK = "typed-by-the-test"
BARE_RUN = b"tank pressure [psig],flow [SCFH]\n2.0,28000\n"
FORM_FIELD = re.compile(r"/\d+/")  # as `Form.key` writes it
FIELD_KINDS = ("text_input", "text_area", "selectbox", "checkbox")
LAST_ENTRY = "SELECT summary FROM audit ORDER BY id DESC LIMIT 1"
# For the fields that take neither their own example nor just any text, by label.
TEXTS = {r"(?:Size|Inlet) (\d).*": r"\1 in", r"Flow area (\d).*": r"0.\1 in2", "Model": "M-1", "Serial": "N-1"}
MOST_ROUNDS = 4  # a field may bring further fields


@dataclass(frozen=True)
class Scene:
    """A page with a subject, the same page with another one, and a file to drop on it."""

    page: str
    subject: dict
    other: dict | None = None
    file: tuple | None = None
    stores: bool = False  # whether the filled page must lead to a change of the record

    def open(self, drafts=None):
        screen = Screen(self.page, drafts=drafts, **self.subject)
        return screen.drop(screen.app.get("file_uploader")[0].label, *self.file) if self.file else screen

    def reload(self, screen):
        """Return a new session of the same browser, whose cookie leads to the same drafts."""
        return self.open(screen.app.session_state["drafts"])


def of_a_family(page, model="PV-200", file=None, stores=False, **query):
    return Scene(page, {"model": model, **query}, {"model": "SV-300", **query}, file, stores)


SCENES = {name: Scene(name, {}) for name in VIEWS if name != "family"} | {
    **{f"family {tab}": of_a_family("family", "WV-400", view=tab) for tab in TABS},
    "describe a stored family": Scene("describe", {"edit": "PV-200"}, {"edit": "SV-300"}),
    "review": of_a_family("review", stores=True),
    "family Certificate": of_a_family("family", "WV-400", stores=True, view="Certificate"),
    **{name: Scene(name, {}, stores=True) for name in ("describe", "rigs", "instruments")},
    "upload": of_a_family("upload", file=("bare.csv", BARE_RUN), stores=True),
}


def fields(screen):
    found = [field for kind in FIELD_KINDS for field in screen.app.main.get(kind) if not field.disabled]
    return {FORM_FIELD.sub("/", field.key): field for field in found if FORM_FIELD.search(field.key or "")}


def values(screen):
    return {key: field.value for key, field in fields(screen).items()}


def marked(screen):
    return [field.label for field in fields(screen).values() if MARK in str(field.value)]


def text_for(field):
    for pattern, text in TEXTS.items():
        if match := re.fullmatch(pattern, field.label):
            return match.expand(text)
    return field.placeholder.removeprefix("e.g. ") if field.placeholder.startswith("e.g. ") else MARK


def fill_every_field(screen):
    """Tick each box, take each list's second option, and type each field's own example or else a mark."""
    done = set()
    for _ in range(MOST_ROUNDS):
        new = {key: field for key, field in fields(screen).items() if key not in done}
        if not new:
            return
        done.update(new)
        for field in new.values():
            if field.type == "checkbox":
                field.check()
            elif field.type == "selectbox":
                field.select_index(min(1, len(field.options) - 1))
            elif not field.value:
                field.set_value(text_for(field))
        screen.run()


def buttons(screen, start=""):
    labels = [button.label for button in screen.app.main.button if not button.disabled]
    return [label for label in labels if label.startswith(start) and label not in screen.downloads]


@pytest.mark.parametrize("scene", SCENES.values(), ids=SCENES)
def test_a_form_belongs_to_its_person_and_its_subject(demo, scene):
    screen, head = scene.open(), demo.head()
    typed_into = [*screen.app.main.text_input, *screen.app.main.text_area]
    outside = [field.label for field in typed_into if not FORM_FIELD.search(field.key or "")]
    assert set(outside) <= {"Search this table"}, "A field outside a Form loses its text at a reload."
    at_first = values(screen)
    if not at_first:
        return
    fill_every_field(screen)
    filled = values(screen)

    screen = scene.reload(screen)
    assert values(screen) == filled
    assert values(scene.open()) == at_first  # in another browser

    if scene.other and not scene.file:
        assert marked(screen.open(scene.page, **scene.other)) == []
        assert values(screen.open(scene.page, **scene.subject)) == filled

    for label in buttons(screen, "Discard"):
        assert values(screen.press(label)) == at_first
        assert values(scene.reload(screen)) == at_first
        fill_every_field(screen)
    assert demo.head() == head

    for label in buttons(screen):
        if label in buttons(screen) and not label.startswith(("Discard", "Load", "Add the simulated", "Remove")):
            screen = save(demo, scene, screen, label)
    assert demo.head() != head or not scene.stores


def save(record, scene, screen, label):
    """Press a button, first with a no and then with a yes. Return the screen, with its fields filled again."""
    head, typed = record.head(), marked(screen)
    if buttons(screen.press(label), "Yes, "):
        screen.press("Cancel")
        assert record.head() == head and marked(screen) == typed
        screen.confirm(label)
    if record.head() == head:
        return screen
    screen = scene.reload(screen)
    if MARK in record.row(LAST_ENTRY)["summary"]:
        assert len(marked(screen)) < len(typed), f"{label}: its text outlives the act"
    fill_every_field(screen)
    return screen


def test_a_family_with_every_field_set_comes_back_as_it_was_typed(empty):
    screen = Screen("describe")
    fill_every_field(screen)
    typed = {field.label: field.value for field in fields(screen).values()}
    screen.confirm("Store the family")
    del typed["Model"]  # it cannot be changed any more
    assert {field.label: field.value for field in fields(Screen("describe", edit="M-1")).values()} == typed
