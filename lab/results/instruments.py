"""What recording a calibration, and listing the register, give."""

from dataclasses import dataclass
from typing import Literal

from analysis.rig.calibration import Calibration
from analysis.rig.reference import RigCheck
from lab.records.instruments import StoredCalibration
from lab.results.rig_checks import Flagged

DueStatus = Literal["in-date", "due-soon", "overdue", "off-rig"]


@dataclass(frozen=True)
class CalibrationOutcome:
    """The three lists are of what this calibration puts in doubt."""

    stored: StoredCalibration
    models_in_doubt: list[str]
    checks_in_doubt: list[RigCheck]
    flagged: list[Flagged]
    warnings: list[str]

    @property
    def message(self) -> str:
        return f"Recorded {self.stored.calibration.summary}."


@dataclass(frozen=True)
class RegisteredInstrument:
    """An instrument, by its `latest` calibration, and the rigs that name it today."""

    latest: Calibration
    status: DueStatus
    rigs: list[str]


@dataclass(frozen=True)
class InstrumentOverview:
    """`calibrations` has the voided ones too, and `falling_due` the due dates that are typed in rig files too."""

    instruments: list[RegisteredInstrument]
    calibrations: list[StoredCalibration]
    falling_due: list[str]
    flagged: list[Flagged]
    warnings: list[str]
