"""Commands that test the valves that ship."""

from pathlib import Path
from typing import Annotated

import typer

from lab.cli.options import AsJson, Db, Pdf
from lab.database_path import DEFAULT_DB

commands = typer.Typer()
StoreBy = Annotated[str | None, typer.Option("--by", metavar="NAME", help="Store the results, in this name.")]


@commands.command()
def production(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A batch's readings, a row each.")],
    rules: Annotated[str, typer.Option(metavar="NAME", help="sy0511 or trade.")],
    tolerance: Annotated[str | None, typer.Option(metavar="PERCENT", help="On opening pressure, for trade.")] = None,
    by: StoreBy = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.pdf", help="Write a test certificate for each device.")
    ] = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Judge a batch's opening pressures and leaks."""
    from lab.cli.output import answer
    from lab.documents.blocks import Notes, Paragraph
    from lab.documents.production_report import batch_blocks, bench_json, device_certificates, require_printable
    from lab.documents.saving import require_writable, save
    from lab.readers.descriptions.bench_file import read_batch, read_rules
    from lab.readers.source import load
    from lab.records.production import store_batch, tests_by_device
    from lab.records.store import open_store, person

    source, said, warnings = load(file), "Nothing was stored. To store these, add --by NAME.", list[str]()
    results = read_batch(source, read_rules(rules, tolerance))
    if out:
        require_writable(out, (".pdf",))
        require_printable(results, source.name, by or "")
    devices = tests_by_device(None, source, results)
    if by is not None:
        by = person(by)
        with open_store(db, "create") as store:
            said, warnings = store_batch(store, source, results, by)
            devices = tests_by_device(store, source, results)
    written = (
        {out.with_name(name): data for name, data in device_certificates(devices, out.name).items()} if out else {}
    )
    for path, data in written.items():
        save(path, data)
    answer(
        as_json,
        lambda: {"devices": list(map(bench_json, results)), "files": list(map(str, written)), "warnings": warnings},
        lambda: [
            *batch_blocks(results),
            Paragraph(said),
            Notes("Wrote", list(map(str, written))),
            Notes("Warnings", warnings),
        ],
        all(result.verdict == "pass" for result in results) and not warnings,
    )


@commands.command()
def type_test(
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="The valve and its readings.")],
    by: StoreBy = None,
    out: Pdf = None,
    plate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the plate of 9.1, in any plate format.")
    ] = None,
    plate_size: Annotated[str | None, typer.Option(metavar="SIZE", help='Its width and height: "100 x 70 mm".')] = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Judge a breather valve's type test by SY/T 0511.1."""
    from analysis.core.errors import RefusedError
    from lab.cli.output import answer
    from lab.documents.blocks import Notes, Paragraph
    from lab.documents.plate_report import FORMATS
    from lab.documents.production_report import type_test_blocks, type_test_json
    from lab.documents.saving import require_writable, save
    from lab.documents.type_test_charts import type_test_pdf
    from lab.readers.descriptions.type_test_file import read_type_test
    from lab.readers.source import load
    from lab.records.production import require_no_failed_test, store_type_test
    from lab.records.store import open_store, person
    from lab.workflows.plates import type_test_plate

    source, number, warnings = load(file), None, list[str]()
    test = read_type_test(source)
    for path, formats in ((out, (".pdf",)), (plate, FORMATS)):
        if path:
            require_writable(path, formats)
    if plate and test.verdict != "pass":
        plate, warnings = None, ["No plate: only a valve that passed may carry one."]

    def documents() -> dict[Path, bytes]:
        report = {out: type_test_pdf(test, number, source)} if out else {}
        return report | ({plate: type_test_plate(test, number, plate.name, plate_size)} if plate else {})

    written = documents()  # as drafts first, so that nothing is stored if one cannot be made
    if by is not None:
        by = person(by)
        with open_store(db, "create") as store:
            number = store_type_test(store, source, test, by)
            try:
                if plate:
                    require_no_failed_test(store, test.valve.serial)
            except RefusedError as refusal:
                plate, warnings = None, [str(refusal)]
        written = documents()
    for path, data in written.items():
        save(path, data)
    said = f"On record as {number}." if number else "Nothing was stored. To store it, add --by NAME."
    answer(
        as_json,
        lambda: type_test_json(test, number) | {"files": list(map(str, written)), "warnings": warnings},
        lambda: [
            *type_test_blocks(test),
            Paragraph(said),
            Notes("Wrote", list(map(str, written))),
            Notes("Warnings", warnings),
        ],
        test.verdict == "pass" and not warnings,
    )
