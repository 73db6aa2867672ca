"""Production tests: a batch's verdicts, storing them, and each device's test certificate."""

from analysis.core.display import counted, listed
from dashboard import session
from dashboard.widgets import draw
from dashboard.widgets.confirm import confirm
from dashboard.widgets.forms import Form, cells, download, upload
from lab.documents.blocks import Block, Heading, Notes, Paragraph
from lab.documents.production_report import batch_blocks, stored_summary
from lab.documents.saving import one_download
from lab.results.production import JudgedBatch
from lab.samples import SAMPLES
from lab.workflows.production import held_against_record, is_on_record, judge_batch, make_test_certificates, store_batch

_RULES = {"sy0511": "SY/T 0511.1", "trade": "Trade rules, after API 2521"}
_MOST_SERIALS_NAMED = 200


def show() -> None:
    draw.title(
        "Production tests",
        about="Opening pressure and leak, one row for each reading. A device that fails gets no plate.",
    )
    form = Form("production")
    grid = cells(3)
    with next(grid):
        rules = form.choice("rules", "Rules", _RULES)
    with next(grid):
        tolerance = form.text("tolerance", "Tolerance on opening pressure", "5 %") if rules == "trade" else None
    source = upload("The batch's readings", "batch file")
    download("Sample batch", "batch.csv", (SAMPLES / "quality" / "batch.csv").read_bytes())
    if source is None:
        return
    with form.trying():
        batch = held_against_record(session.lab(), judge_batch(source, rules, tolerance))
        draw.warnings(batch.warnings)
        draw.blocks(batch_blocks(batch))
        if confirm(form, "Store the results", lambda: _what_is_stored(batch), "Yes, store them", primary=True):
            stored = store_batch(session.lab(), session.actor(), batch)
            session.finish(stored_summary(stored), stored.warnings)
        _offer_certificates(batch)


def _what_is_stored(batch: JudgedBatch) -> list[Block]:
    rehearsed = store_batch(session.lab().rehearsing(), session.actor(), batch)
    warnings = Notes("Warnings", rehearsed.warnings)
    if not rehearsed.new_tests:
        return [Paragraph("These tests are on record already. Nothing will change."), warnings]
    failed = dict.fromkeys(result.test.serial for result in batch.results if result.verdict == "fail")
    effect = f"No plate until a retest passes: {listed(failed, _MOST_SERIALS_NAMED)}." if failed else "None fails."
    return [
        Heading(f"Store {counted(rehearsed.new_tests, 'test')} from {batch.source.name}?"),
        Paragraph(f"They are judged by {batch.results[0].rules.title}, and stay on record for good. {effect}"),
        warnings,
    ]


def _offer_certificates(batch: JudgedBatch) -> None:
    lab = session.lab()
    label = "Download the test certificates" if is_on_record(lab, batch) else "Download the draft certificates"
    name = "test-certificates.zip" if len(batch.by_device) > 1 else "test-certificate.pdf"

    def make_download() -> bytes:
        _, data = one_download(name, make_test_certificates(batch, "test.pdf", lab))
        return data

    download(label, name, make_download)
