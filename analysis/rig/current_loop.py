"""A 4-20 mA transmitter, whose current also tells when it is at fault."""

from dataclasses import dataclass

LIVE_RANGE_MA = (3.6, 20.5)  # a transmitter reaches these only when it is at fault or beyond its range


@dataclass(frozen=True)
class CurrentLoop:
    """A transmitter's scale: the values in SI that 0 and 1 mA stand for."""

    at_0_ma: float
    at_1_ma: float

    def fault_current(self, value: float) -> float | None:
        """Return the current in mA behind a value in SI, if it is at a fault level.

        Policy: a current is at fault if, rounded to 0.01 mA, it is not strictly inside `LIVE_RANGE_MA`.

        >>> loop = CurrentLoop(at_0_ma=-200, at_1_ma=-150)
        >>> loop.fault_current(400), loop.fault_current(-100)
        (None, 2.0)
        """
        current_ma = (value - self.at_0_ma) / (self.at_1_ma - self.at_0_ma)
        lowest, highest = LIVE_RANGE_MA
        return None if lowest < round(current_ma, 2) < highest else current_ma
