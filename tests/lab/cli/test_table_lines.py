"""A table on a terminal: text folds, numbers do not, and wide letters keep the columns straight."""

from lab.cli.table_lines import table_lines
from lab.documents.blocks import Listing


def test_text_stands_left_and_numbers_right_under_their_units():
    listing = Listing("Tanks", ["Tank", "Flow [SCFH]"], [["储罐1", "5"], ["T\x1b2", "1,234,567"]])
    assert table_lines(listing, 80) == (
        ["            Flow", "Tank      [SCFH]"],
        16,
        ["储罐1          5", "T 2    1,234,567"],
    )


def test_a_table_that_is_too_wide_folds_its_text_and_keeps_every_letter_and_number():
    listing = Listing("Tanks", ["Name", "Flow"], [[f"one two {'x' * 30} three", "1,234,567"]])
    _, width, rows = table_lines(listing, 20)
    assert (width, rows) == (35, ["one two                   1,234,567", "x" * 24, "xxxxxx three"])
