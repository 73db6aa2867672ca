"""Why a certificate was issued, and what it changes."""

import math

from lab.documents.blocks import Block, Facts, Heading, Listing, Notes, Paragraph
from lab.records.entries import Certificate, KeyChange, SizeChange

_TENTHS_OF_A_PERCENT = 1000
_ROUNDING_ERROR = 1e-6  # of a tenth, so that an exact 5 % is not rounded up


def succession_rows(certificate: Certificate) -> list[tuple[str, str]]:
    """Return the certificate that this one follows, and the reason for it, as facts."""
    previous, rows = certificate.previous, []
    if previous and previous.withdrawal:
        rows.append(("Follows", f"{previous.number}, which was withdrawn: {previous.withdrawal}"))
    elif certificate.supersedes:
        rows.append(("Supersedes", certificate.supersedes))
    if previous or certificate.reason:
        rows.append(("Reason", certificate.reason or "No reason was given."))
    return rows


def succession_blocks(certificate: Certificate) -> list[Block]:
    """Return what a certificate changed, and why, for a reader who does not have its first page."""
    if certificate.previous is None:
        return []
    heading, *changes = change_blocks(certificate)
    return [heading, Facts(succession_rows(certificate)), *changes]


def change_blocks(certificate: Certificate) -> list[Block]:
    """Return what changed since the certificate before this one, if it says."""
    previous = certificate.previous
    if previous is None:
        return []
    blocks: list[Block] = [Heading(f"What changed since {previous.number}")]
    if not previous.description and not previous.record:
        blocks.append(Paragraph("The description's values, the runs and the rules are the same."))
    changed = [change for change in previous.capacities if _has_changed(change)]
    blocks += [
        Listing("Description", ["Key", "Before", "Now"], [_key_row(change) for change in previous.description]),
        Notes("Runs, points and rules", previous.record),
        Listing.of("Capacities", map(_size_row, changed)),
    ]
    if not changed:
        blocks.append(Paragraph("No capacity has changed."))
    elif len(changed) < len(previous.capacities):
        blocks.append(Paragraph("No other capacity has changed."))
    return blocks


def _key_row(change: KeyChange) -> list[str]:
    return [change.key, change.before or "(not given)", change.after or "(not given)"]


def _has_changed(change: SizeChange) -> bool:
    return bool(change.rise or change.fall) or change.range_before != change.range_after


def _size_row(change: SizeChange) -> dict[str, str]:
    row = {
        "Service": change.service,
        "Size": change.size,
        "Down by at most": _at_most(change.fall),
        "Up by at most": _at_most(change.rise),
    }
    if change.range_before != change.range_after:
        row |= {"Rated before": change.range_before, "Rated now": change.range_after}
    return row


def _at_most(fraction: float | None) -> str:
    """Return a limit, which is rounded up.

    >>> _at_most(0.05), _at_most(0.0401), _at_most(0)
    ('5.0 %', '4.1 %', '')
    """
    if not fraction:
        return ""
    return f"{math.ceil(fraction * _TENTHS_OF_A_PERCENT - _ROUNDING_ERROR) / 10:,.1f} %"
