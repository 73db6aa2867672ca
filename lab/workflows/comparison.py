"""Comparing labs by a round robin. Nothing is stored."""

from dataclasses import replace

from analysis.core.errors import located
from analysis.rig.comparison import compare
from lab.readers.descriptions.round_robin_file import read_round_robin
from lab.readers.source import Source
from lab.results.comparison import ComparedLabs


def compare_labs(source: Source) -> ComparedLabs:
    """Return the consensus of a round robin, and each lab's bias."""
    round_robin = read_round_robin(source)
    with located(source.name):
        comparison = compare(round_robin.measurements)
    comparison = replace(comparison, warnings=[*round_robin.warnings, *comparison.warnings])
    return ComparedLabs(source.name, comparison, round_robin.display)
