"""A nameplate: a marking, and what stands behind it."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.rating.marking import Marking

DRAFT = "DRAFT: NOT CERTIFIED"


@dataclass(frozen=True)
class Plate:
    """Without a certificate, a plate is a draft and says so. That of an ordered device has a `tag` and a `date`."""

    marking: Marking
    certificate: str | None = None
    serial: str | None = None
    tag: str | None = None
    date: str | None = None

    @property
    def order_rows(self) -> list[tuple[str, str]]:
        return [(label, text) for label, text in (("Tag", self.tag), ("Date", self.date)) if text]

    @property
    def rows(self) -> list[tuple[str, str]]:
        rows = [*self.marking.rows, *self.order_rows]
        if self.serial:
            rows.append(("Serial no.", self.serial))
        if self.certificate:
            rows.append(("Certificate", self.certificate))
        return rows

    @property
    def lines(self) -> list[str]:
        lines = [] if self.certificate else [DRAFT]
        lines.append(self.marking.manufacturer)
        lines += [f"{label}: {value}" for label, value in self.rows]
        return [*lines, self.marking.footnote]

    @property
    def qr_text(self) -> str:
        text = f"Certificate {self.certificate}" if self.certificate else DRAFT
        return f"{text}; serial {self.serial}" if self.serial else text


def plates_for(marking: Marking, certificate: str | None, serials: Sequence[str]) -> list[Plate]:
    """Return a plate for each serial number, or one without."""
    return [Plate(marking, certificate, serial) for serial in serials] or [Plate(marking, certificate)]
