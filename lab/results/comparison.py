"""What comparing labs gives."""

from dataclasses import dataclass

from analysis.core.display import Display
from analysis.rig.comparison import Comparison


@dataclass(frozen=True)
class ComparedLabs:
    """`display` has the units that the round robin's file is written in."""

    file_name: str
    comparison: Comparison
    display: Display
