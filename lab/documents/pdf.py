"""PDF/A through Typst. Text goes in as JSON data, and is never read as markup."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import typst

from analysis.core.errors import InputError
from lab.documents.blocks import STATUS_WORDS, Block, Checks, Figure, Heading, Listing, Notes, printable

_TEMPLATES = Path(__file__).with_name("templates")
_FONT = "Libertinus Serif"  # comes with Typst, so a report looks the same on every machine


def typeset(template: str, content: dict[str, Any]) -> bytes:
    def cleaned(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: cleaned(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [cleaned(item) for item in value]
        return printable(value) if isinstance(value, str) else value

    try:
        return typst.compile(
            (_TEMPLATES / template).read_bytes(),
            sys_inputs={"content": json.dumps(cleaned(content))},
            pdf_standards=["a-2b"],  # under which a missing glyph is an error, and not a box
        )
    except typst.TypstError as error:
        found = re.search(r"the text `?\"?(.+?)\"?`? could not be displayed", str(error))
        cause = f'no font on this machine can print "{found[1]}"' if found else str(error).splitlines()[0]
        raise InputError(
            f"The PDF cannot be made: {cause}. Install a font that has it, such as Noto Sans CJK, or change the text."
        ) from None


def report_pdf(title: str, subtitle: str, footer: str, blocks: Sequence[Block]) -> bytes:
    parts = [part for block in blocks if (part := _part(block))]
    return typeset("report.typ", {"title": title, "subtitle": subtitle, "footer": footer, "parts": parts})


def _part(block: Block) -> dict[str, Any] | None:
    match block:
        case Figure(chart):
            return {"kind": "Figure", "svg": _svg(chart)}
        case Heading(text, status):
            return {"kind": "Heading", "text": text, "status": STATUS_WORDS[status] if status else None}
        case Checks(checks):
            rows = [[STATUS_WORDS[check.status], check.id, check.clause, check.message] for check in checks]
            return _part(Listing("", ["Result", "Check", "Clause", "Finding"], rows))
        case Listing():
            return {"kind": "Listing", **asdict(block), "numeric": block.numeric} if block.rows else None
        case Notes(_, items) if not items:
            return None
    return {"kind": type(block).__name__, **asdict(block)}


def _svg(chart: Any) -> str:
    import vl_convert

    spec = chart.properties(width=600, height=250).to_dict(validate=False)
    axis = {"labelFontSize": 12, "titleFontSize": 13, "titleFontWeight": "normal", "gridColor": "#E6E8EB"}
    spec["config"] |= {"axis": axis, "title": {"subtitleFontSize": 12}}
    spec["config"]["legend"] |= {"labelFontSize": 12, "titleFontSize": 12}
    svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    return svg.replace('font-family="sans-serif"', f'font-family="{_FONT}"')
