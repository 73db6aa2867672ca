"""What a certificate says of the one before it."""

from typing import Self

from analysis.core.nozzle import Service
from lab.records.entries import KeyChange, Previous, SizeChange
from lab.records.formats.base import Part


class StoredKeyChange(Part):
    key: str
    before: str | None
    after: str | None

    @classmethod
    def of(cls, change: KeyChange) -> Self:
        return cls(key=change.key, before=change.before, after=change.after)

    def value(self) -> KeyChange:
        return KeyChange(key=self.key, before=self.before, after=self.after)


class StoredSizeChange(Part):
    service: Service
    size: str
    rise: float | None
    fall: float | None
    range_before: str
    range_after: str

    @classmethod
    def of(cls, change: SizeChange) -> Self:
        return cls(
            service=change.service,
            size=change.size,
            rise=change.rise,
            fall=change.fall,
            range_before=change.range_before,
            range_after=change.range_after,
        )

    def value(self) -> SizeChange:
        return SizeChange(
            service=self.service,
            size=self.size,
            rise=self.rise,
            fall=self.fall,
            range_before=self.range_before,
            range_after=self.range_after,
        )


class StoredPrevious(Part):
    number: str
    withdrawal: str | None
    description: tuple[StoredKeyChange, ...]
    record: tuple[str, ...]
    capacities: tuple[StoredSizeChange, ...]

    @classmethod
    def of(cls, previous: Previous) -> Self:
        return cls(
            number=previous.number,
            withdrawal=previous.withdrawal,
            description=tuple(map(StoredKeyChange.of, previous.description)),
            record=previous.record,
            capacities=tuple(map(StoredSizeChange.of, previous.capacities)),
        )

    def value(self) -> Previous:
        return Previous(
            number=self.number,
            withdrawal=self.withdrawal,
            description=tuple(map(StoredKeyChange.value, self.description)),
            record=self.record,
            capacities=tuple(map(StoredSizeChange.value, self.capacities)),
        )
