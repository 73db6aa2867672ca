"""What the command line says before a certificate is issued, and after."""

from analysis.core.remedies import Remedy
from lab.documents.blocks import Block, Notes, Paragraph
from lab.documents.certificate_summary import draft_blocks
from lab.documents.succession_report import change_blocks, succession_blocks
from lab.results.certificates import Certified, Preview


def preview_blocks(preview: Preview) -> list[Block]:
    blocks: list[Block] = [Paragraph(preview.message)]
    if preview.draft:
        blocks += [*draft_blocks(preview.draft), *change_blocks(preview.draft)]
    blocks.append(Notes("Warnings", preview.warnings))
    if preview.draft and preview.draft.previous and not preview.draft.reason:
        blocks.append(Paragraph(str(Remedy.GIVE_REASON)))
    return blocks


def certified_blocks(certified: Certified, where_its_pdf_is: str) -> list[Block]:
    blocks: list[Block] = [Paragraph(f"{certified.message} {where_its_pdf_is}")]
    if certified.issued:
        blocks += succession_blocks(certified.issued)
    return [*blocks, Notes("Warnings", certified.warnings)]
