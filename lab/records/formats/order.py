"""One revision of an order."""

from typing import NamedTuple, Self

from analysis.core.nozzle import Service
from analysis.production.order import OrderLine
from analysis.rating.marking import Duty
from lab.records.formats.base import Document, Part


class OrderContent(NamedTuple):
    """What a revision says. Its number and reason are columns of its row."""

    customer: str
    purchase_order: str
    lines: tuple[OrderLine, ...]


class StoredDuty(Part):
    setting: str | None
    relieving: str | None


class StoredLine(Part):
    number: int
    tag: str
    maker: str
    model: str
    size: str
    duties: dict[Service, StoredDuty]
    required: dict[Service, str]
    serials: tuple[str, ...]

    @classmethod
    def of(cls, line: OrderLine) -> Self:
        return cls(
            number=line.number,
            tag=line.tag,
            maker=line.maker,
            model=line.model,
            size=line.size,
            duties={
                service: StoredDuty(setting=duty.setting, relieving=duty.relieving)
                for service, duty in line.duties.items()
            },
            required=dict(line.required),
            serials=line.serials,
        )

    def value(self) -> OrderLine:
        return OrderLine(
            tag=self.tag,
            model=self.model,
            size=self.size,
            duties={service: Duty(duty.setting, duty.relieving) for service, duty in self.duties.items()},
            quantity=len(self.serials),
            required=self.required,
            serials=self.serials,
            number=self.number,
            maker=self.maker,
        )


class StoredOrder(Document):
    KIND = "order"

    customer: str
    purchase_order: str
    lines: tuple[StoredLine, ...]

    @classmethod
    def of(cls, content: OrderContent) -> Self:
        lines = tuple(map(StoredLine.of, content.lines))
        return cls(customer=content.customer, purchase_order=content.purchase_order, lines=lines)

    def value(self) -> OrderContent:
        return OrderContent(self.customer, self.purchase_order, tuple(line.value() for line in self.lines))
