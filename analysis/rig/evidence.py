"""The rig checks that a certificate cites: those just before, during and just after each rig's runs."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.core.nozzle import Service
from analysis.rig.reference import RigCheck, RigUse, first_of_each, of_rig


@dataclass(frozen=True)
class _Bracket:
    before: dict[Service, RigCheck]
    during: list[RigCheck]
    after: dict[Service, RigCheck]

    @property
    def checks(self) -> list[RigCheck]:
        return [*self.before.values(), *self.during, *self.after.values()]


def _bracket(checks: Sequence[RigCheck], use: RigUse) -> _Bracket:
    earlier = [check for check in checks if check.date < use.first_date]
    later = [check for check in checks if check.date > use.last_date]
    during = [check for check in checks if use.first_date <= check.date <= use.last_date]
    return _Bracket(first_of_each(reversed(earlier), use.services), during, first_of_each(later, use.services))


def cited_checks(checks: Sequence[RigCheck], uses: Sequence[RigUse]) -> set[int]:
    """Return the ids of the checks that `statements` names."""
    cited: list[RigCheck] = []
    for use in uses:
        of_this_rig = of_rig(checks, use.rig)
        cited += _bracket(of_this_rig, use).checks if use.first_date else of_this_rig[-1:]
    return {check.id for check in cited}


def statements(checks: Sequence[RigCheck], uses: Sequence[RigUse]) -> list[str]:
    """Return, for a certificate, a sentence on the checks on either side of each rig's runs, or that it had none."""
    return [_statement(of_rig(checks, use.rig), use) for use in uses]


def _statement(checks: Sequence[RigCheck], use: RigUse) -> str:
    if not checks:
        return f"{use.rig or 'The rig, which the runs do not name,'} was not checked against a reference nozzle."
    if not use.first_date:
        return (
            f"{use.rig} has runs without a date, so no check can be placed beside them. Its latest is "
            f"{checks[-1].summary}."
        )
    bracket = _bracket(checks, use)
    sentences = [f"{use.rig}, with runs from {use.first_date} to {use.last_date}."]
    sentences.append(f"Before: {_side(bracket.before, use)}.")
    if bracket.during:
        sentences.append(f"During: {', '.join(check.summary for check in bracket.during)}.")
    sentences.append(f"After: {_side(bracket.after, use)}.")
    nozzles = {
        f"{check.nozzle.name}, K ±{100 * check.nozzle.uncertainty:g} % by {check.nozzle.source}"
        for check in bracket.checks
    }
    if nozzles:
        sentences.append(f"Reference: {'; '.join(sorted(nozzles))}.")
    return " ".join(sentences)


def _side(nearest: dict[Service, RigCheck], use: RigUse) -> str:
    if not nearest:
        return "not checked"
    summaries = dict.fromkeys(check.summary for check in nearest.values())
    lacking = [f"not checked on {service}" for service in use.services if service not in nearest]
    return ", ".join([*summaries, *lacking])
