"""A family folder: `family.toml`, its run files, and any `sheet.csv` and rig files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from analysis.core.display import listed
from analysis.core.errors import InputError, suggestion
from analysis.core.point import Point
from analysis.rating.family import Family
from analysis.rating.measured import flow_area
from lab.readers.descriptions.family_file import FAMILY_FILE, read_family
from lab.readers.descriptions.rig import Rig
from lab.readers.descriptions.rig_file import is_rig_file, read_rig
from lab.readers.runs.channels import candidates, named_columns
from lab.readers.runs.facts import SHEET_FILE, Fact, preamble_facts, read_sheet, sheet_warnings
from lab.readers.runs.measurements import Context
from lab.readers.source import Source, load
from lab.readers.tables.table import Table, read_table
from lab.results.runs import Run
from lab.workflows.points import read_run

# What labs keep beside their runs, and what ventlab itself writes.
_NOT_RUNS = (
    ".toml .md .pdf .png .jpg .jpeg .gif .svg .dxf .dwg .step .json .doc .docx .html .ini .zip .bak .lnk .py "
    ".db .db-wal .db-shm .tdms_index"
)


@dataclass(frozen=True)
class Folder:
    family: Family
    source: Source
    runs: tuple[Run, ...]
    warnings: tuple[str, ...]
    sheet: Source | None = None

    @property
    def points(self) -> list[Point]:
        return [point for run in self.runs for point in run.points]


def family_context(family: Family, rig: Rig, facts: Sequence[Fact]) -> Context:
    return Context(rig, tuple(facts), family.gas, next(iter(family.designs)) if len(family.designs) == 1 else None)


def read_family_run(family: Family, source: Source, rig: Rig, facts: Sequence[Fact], table: Table | None = None) -> Run:
    """Return a run whose every point belongs to the family."""
    run = read_run(source, family_context(family, rig, facts), table)
    for point in run.points:
        flow_area(family, point)
    return run


def read_folder(folder: Path, files: Sequence[Path] = (), loaded: Callable[[Source], None] | None = None) -> Folder:
    """Read a family and its runs. `files` replace the folder's own runs; `loaded` is told of each at once."""
    try:
        paths = {path.name.casefold(): path for path in sorted(folder.iterdir())}
    except OSError as error:
        raise InputError(f"{folder}: this is no folder that can be read ({error.strerror}). Check the path.") from None
    if FAMILY_FILE not in paths:
        raise InputError(f"{folder}: there is no {FAMILY_FILE} in it. Write one, as in the samples.")
    family_source = load(paths[FAMILY_FILE])
    family = read_family(family_source)
    rigs = [read_rig(load(path)) for name, path in paths.items() if is_rig_file(name)]
    sheets = [path for path in paths.values() if path.stem.casefold() == "sheet" and not _is_other(path)]
    if len(sheets) > 1:
        raise InputError(f"{folder}: it has both {listed(path.name for path in sheets)}. Keep one, as {SHEET_FILE}.")
    own = [path for path in paths.values() if path.is_file() and path not in sheets and not _is_other(path)]
    sheet_source = load(sheets[0]) if sheets else None
    sheet = {name.casefold(): facts for name, facts in (read_sheet(sheet_source) if sheet_source else {}).items()}
    names = [path.name for path in (*own, *files)]
    for name in sheet.keys() - {key for known in names for key in (known.casefold(), Path(known).stem.casefold())}:
        raise InputError(f'{sheets[0].name} lists "{name}", which is not in the folder. {suggestion(name, names)}')
    runs: list[Run] = []
    warnings = [
        f"The folder {path.name} was not read. Runs must stand beside {FAMILY_FILE}."
        for path in paths.values()
        if not files and path.is_dir() and not path.name.startswith((".", "_")) and any(path.glob("*.csv"))
    ]
    warnings += sheet_warnings(sheet_source) if sheet_source else []
    for path in files or own:
        source = load(path)
        if loaded:
            loaded(source)
        facts = [fact for key in {path.name.casefold(), path.stem.casefold()} for fact in sheet.get(key, [])]
        if twin := next((run for run in runs if run.source.data == source.data), None):
            if [(f.key, f.text) for f in facts] != [(f.key, f.text) for f in twin.context.facts] and facts:
                raise InputError(
                    f"{source.name} has the same bytes as {twin.source.name}, but other facts in {sheets[0].name}. "
                    "One log cannot be two tests: export the right file."
                )
            warnings.append(f"{source.name} is a copy of {twin.source.name}, and counts once.")
            continue
        rig, table = choose_rig(source, rigs, facts)
        runs.append(read_family_run(family, source, rig, facts, table))
        warnings += runs[-1].warnings
    return Folder(family, family_source, tuple(runs), tuple(warnings), sheet_source)


def _is_other(path: Path) -> bool:
    hidden = path.name.startswith((".", "~")) or path.name.endswith("~")
    is_note = path.stem.casefold() in ("readme", "notes", "license", "thumbs")
    return hidden or is_note or path.suffix.casefold() in _NOT_RUNS.split()


def choose_rig(source: Source, rigs: Sequence[Rig], facts: Sequence[Fact]) -> tuple[Rig, Table | None]:
    """Return the rig that a run names, or else the one whose columns it has, with the table as that rig reads it."""

    def named(names: set[str]) -> list[Rig]:
        keys = {name.casefold() for name in names}
        return [r for r in rigs if r.source and keys & {str(r.name).casefold(), r.source.name.casefold()}]

    stated = {fact.text for fact in facts if fact.key == "rig"}
    if not rigs or len(named(stated)) == 1:
        return next(iter(named(stated)), Rig()), None
    table = read_table(source, rigs[0].hints)
    stated |= {fact.text for fact in preamble_facts(table, ()) if fact.key == "rig"}
    stated |= {
        text.strip() for c in candidates(table).get("rig", []) for text in c.cells.unique().drop_null().to_pylist()
    }
    if len(stated) > 1 and named(stated):
        raise InputError(f"{source.name} names the rigs {listed(sorted(stated))}. Give each rig a file of its own.")

    def found(rig: Rig) -> list[bool]:
        return [bool(named_columns(table, channel.column)) for channel in rig.channels.values() if channel.column]

    fitting = named(stated) or [rig for rig in rigs if found(rig) and all(found(rig))]
    fitting = fitting or [rig for rig in rigs if any(found(rig))] or [rig for rig in rigs if not found(rig)]
    if stated and fitting and not named(stated):
        raise InputError(
            f'{source.name}: its rig is "{stated.pop()}", and no rig file has that name. '
            f"{suggestion('', (str(rig.name) for rig in rigs))}"
        )
    if len(fitting) > 1:
        raise InputError(
            f"{source.name} could be from {listed(str(rig.name) for rig in fitting)}. Name its rig in a "
            f'"rig" column of {SHEET_FILE}.'
        )
    rig = fitting[0] if fitting else Rig()
    return rig, table if rig.hints == rigs[0].hints else None
