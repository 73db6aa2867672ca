"""A certificate's standing, and what issuing and tracing give."""

from dataclasses import dataclass, field
from typing import Literal

from analysis.core.curve import RatedCurve
from analysis.rating.overstatement import Overstatement
from analysis.rating.plate import Plate
from lab.records.entries import Certificate, CertificateEntry, IssuedPlate
from lab.records.production import StoredTest, StoredTypeTest

State = Literal[
    "current",  # it covers the record as that stands
    "changed",  # the record has changed, and still gives every certified capacity
    "partly-backed",  # the record now gives less for some sizes
    "not-backed",  # or for all of them
    "flagged",  # it rests on runs that are in doubt
    "superseded",
    "withdrawn",
]


@dataclass(frozen=True)
class Standing:
    """Whether a certificate can be relied on today, and the `reason`. Every page and command shows this one answer.

    `renewal` says why certifying again would give a new certificate, and is None where it would not.
    `doubt` is the part of the reason that names runs in doubt for which it has no flag.
    """

    entry: CertificateEntry
    state: State
    reason: str
    sizes_not_backed: frozenset[str] = field(default_factory=frozenset)
    renewal: str | None = None
    doubt: str | None = None

    @property
    def reliable(self) -> bool:
        """Whether all of it can be relied on."""
        return self.state in ("current", "changed")

    @property
    def is_offered(self) -> bool:
        """Whether at least one of its sizes can be relied on."""
        return self.reliable or self.state == "partly-backed"

    def backs(self, size: str) -> bool:
        """Return whether a size may get plates, and be offered to buyers."""
        return self.is_offered and size not in self.sizes_not_backed

    @property
    def sentence(self) -> str:
        return f"{self.entry.number}: {self.reason}"

    @property
    def with_model(self) -> str:
        return f"{self.entry.model}, certificate {self.sentence}"


@dataclass(frozen=True)
class Offer:
    """The certified curves on offer. `warnings` name those that are held back, or that today's rules rate lower."""

    curves: list[RatedCurve]
    warnings: list[str]


@dataclass(frozen=True)
class Certified:
    """`issued` is None where the current certificate already covers the record as it stands."""

    standing: Standing
    issued: Certificate | None
    warnings: tuple[str, ...] = ()

    @property
    def is_new(self) -> bool:
        return self.issued is not None

    @property
    def message(self) -> str:
        entry = self.standing.entry
        if self.is_new:
            return f"Issued certificate {entry.number} for {entry.model}."
        return f"Nothing has changed since {entry.number}, which stays the certificate of {entry.model}."


@dataclass(frozen=True)
class Preview:
    """What certifying would do. `draft` has no number, person or time, and is None where nothing would be issued."""

    model: str
    draft: Certificate | None
    warnings: tuple[str, ...]
    message: str


@dataclass(frozen=True)
class PlateBatch:
    """`source` says in words what the plates follow, and `recorded` how many of them are newly on record.

    `overstated` has the capacities on them that today's rating does not give, and `alarm` says so in words.
    """

    plates: list[Plate]
    files: dict[str, bytes]
    source: str
    recorded: int
    warnings: list[str]
    overstated: tuple[Overstatement, ...] = ()
    alarm: str | None = None


@dataclass(frozen=True)
class OverstatedPlate:
    plate: Plate
    findings: tuple[Overstatement, ...]

    @property
    def sentence(self) -> str:
        return " ".join(finding.sentence for finding in self.findings)


@dataclass(frozen=True)
class Overstated:
    """`certificates` has a sentence for each size that earlier rules rated higher than today's do."""

    plates: list[OverstatedPlate]
    certificates: list[str]


@dataclass(frozen=True)
class WrittenCatalog:
    models: list[str]
    curves: int
    warnings: list[str]


@dataclass(frozen=True)
class TracedPlate:
    """`overstated` is empty for a plate that was replaced. `earlier_design` says how its size has changed since."""

    issued: IssuedPlate
    standing: Standing
    certificate: Certificate
    overstated: tuple[Overstatement, ...] = ()
    earlier_design: str | None = None

    @property
    def is_backed(self) -> bool:
        return not self.overstated and self.standing.backs(self.issued.plate.marking.size)

    @property
    def own_standing(self) -> str | None:
        """The answer for this plate, where it may differ from that for its certificate."""
        if self.overstated:
            findings = " ".join(finding.sentence for finding in self.overstated)
            return f"The plate of {self.issued.plate.serial} is overstated. {findings} It needs a new plate."
        if self.earlier_design:
            return (
                f"This device is of an earlier design: the {self.earlier_design} of {self.issued.plate.marking.size} "
                "changed after it was certified. That change does not affect its plate."
            )
        if self.standing.state != "partly-backed":
            return None
        size = self.issued.plate.marking.size
        if self.is_backed:
            return f"This device's size is {size}, for which the certificate is still valid."
        return f"This device's size is {size}, so its plate cannot be relied on."


@dataclass(frozen=True)
class Trace:
    """A device's plates, the latest one last, and its own tests."""

    serial: str
    plates: list[TracedPlate]
    tests: list[StoredTest]
    type_tests: list[StoredTypeTest]
