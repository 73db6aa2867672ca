import io
import re

import pytest
import typst
from pypdf import PdfReader

from analysis.core.checks import Check
from analysis.core.errors import InputError
from lab.documents import pdf
from lab.documents.blocks import Checks, Facts, Heading, Listing, Notes, Paragraph
from lab.documents.charts import data, layered
from lab.documents.document import Document
from lab.records.entries import Letterhead

IN_NO_FONT = "\U0010fffd"  # a code point for private use


def test_text_that_no_font_can_print_is_named_as_bad_input():
    """This also fails if Typst changes the wording by which a missing glyph is recognized."""
    with pytest.raises(InputError) as raised:
        pdf.documents_pdf([Document("Title", "", [Paragraph(f"Valve {IN_NO_FONT}")])])
    assert raised.value.kind == "unwritable"
    assert "10fffd" in str(raised.value)


@pytest.mark.parametrize("source", ["#no-such-variable", "#json(bytes(sys.inputs.content)).no-such-key", "#{"])
def test_a_fault_in_a_template_is_not_blamed_on_the_input(tmp_path, monkeypatch, source):
    (tmp_path / "broken.typ").write_text(source)
    monkeypatch.setattr(pdf, "_TEMPLATES", tmp_path)
    with pytest.raises(typst.TypstError) as raised:
        pdf.typeset("broken.typ", {"title": "Title"})
    assert "broken.typ" in raised.value.__notes__[0]


def test_each_kind_of_block_is_printed_and_empty_ones_are_left_out():
    blocks = [
        Heading("Alpha", "pass"),
        Paragraph("Bravo"),
        Notes("Charlie", ["Delta"]),
        Facts([("Echo", "Foxtrot")]),
        Listing("Golf", ["Hotel"], [["12"]]),
        Checks([Check("India", "fail", "4.6", "Juliett")]),
        Notes("Empty", []),
        Listing("Empty", ["Empty"], []),
        Checks([]),
    ]
    document = Document("Title", "Subtitle", blocks, footer="Footer")
    text = PdfReader(io.BytesIO(pdf.documents_pdf([document]))).pages[0].extract_text()
    assert " ".join(text.split()) == (
        "Title Subtitle Alpha: PASS Bravo Charlie • Delta Echo Foxtrot Golf Hotel 12 "
        "Result Check Clause Finding FAIL India 4.6 Juliett Footer Page 1 of 1"
    )


def test_a_charts_labels_are_in_the_reports_font():
    """The font is replaced in vl-convert's SVG as text. This fails if vl-convert names its font in another way."""
    chart = layered([data([{"x": 1}]).mark_point().encode(x="x:Q")], "Chart")
    assert set(re.findall(r'font-family="(.*?)"', pdf._svg(chart))) == {"Libertinus Serif"}


def test_no_heading_is_parted_from_its_table():
    """The headings are pushed down a line at a time, over the end of a page."""
    documents = []
    for lines in range(34, 50):
        for rows in (3, 30):
            filler = Listing("", ["Filler"], [["x"]] * lines)
            table = Listing("Caption", ["Column"], [[f"Row{row}."] for row in range(rows)])
            blocks = [filler, Heading("Topic"), Paragraph("Lead"), table]
            documents.append(Document("Title", "", blocks, Letterhead("Maker")))
    texts = [page.extract_text() for page in PdfReader(io.BytesIO(pdf.documents_pdf(documents))).pages]
    assert all(("Topic" in text) == ("Caption" in text) == ("Row0." in text) for text in texts)
    assert {"Title" in text for text in texts if "Topic" in text} == {True, False}


def test_the_fonts_are_searched_for_once_and_again_only_when_a_character_is_missing(monkeypatch):
    fonts, searches = pdf._fonts(), []
    monkeypatch.setattr(typst, "Fonts", lambda: searches.append("search") or fonts)
    pdf.documents_pdf([Document("Title", "", [])])
    assert not searches
    with pytest.raises(InputError):
        pdf.documents_pdf([Document(IN_NO_FONT, "", [])])
    assert len(searches) == 1
