"""Rig checks: for people and as JSON."""

from collections.abc import Iterator, Sequence

from analysis.core.display import listed
from analysis.core.nozzle import SERVICES
from analysis.rig.reference import POLICIES, Nozzle, RigCheck, doubts, drift_warnings, of_rig
from lab.documents.blocks import Block, Heading, Listing, Notes, percent
from lab.json_output import Json

POLICY_NOTES = Notes("Policies: ventlab's own, as API 2000 has no such check", POLICIES)


def rig_names(checks: Sequence[RigCheck]) -> list[str]:
    return sorted({of_rig(checks, check.rig)[0].rig for check in checks})


def checks_listing(checks: Sequence[RigCheck]) -> Listing:
    return Listing.of(
        "Checks",
        (
            {
                "Result": "PASS" if c.passed else "FAIL",
                "Check": str(c.id or ""),
                "Date": c.date,
                "Nozzle": c.nozzle.name,
            }
            | {f"Bias, {service}": percent(c.biases.get(service)) for service in SERVICES}
            | {"Limit": f"±{100 * c.nozzle.limit:g} %", "Worst point": percent(c.worst), "Points": str(c.points)}
            for c in checks
        ),
    )


def rig_blocks(checks: Sequence[RigCheck], rig: str) -> Iterator[Block]:
    own = of_rig(checks, rig)
    periods = dict.fromkeys(f"Its runs {doubt.period} are in doubt." for doubt in doubts(own))
    yield from (Heading(rig, "pass" if all(doubt.after for doubt in doubts(own)) else "fail"), checks_listing(own))
    yield Notes("Warnings", [*periods, *drift_warnings(own)])


def nozzles_listing(nozzles: Sequence[Nozzle]) -> Listing:
    return Listing.of(
        "Reference nozzles",
        (
            {"Nozzle": n.name}
            | {f"K, {service}": f"{n.k[service]:g}" if service in n.k else "" for service in SERVICES}
            | {"Uncertainty": f"±{100 * n.uncertainty:g} %", "Limit": f"±{100 * n.limit:g} %", "Source": n.source}
            for n in nozzles
        ),
    )


def nozzle_json(nozzle: Nozzle) -> Json:
    ks = {f"{service}_k": nozzle.k.get(service) for service in SERVICES}
    about = {"uncertainty": nozzle.uncertainty, "source": nozzle.source, "limit": nozzle.limit}
    return {"name": nozzle.name, "area_m2": nozzle.area, **ks, **about}


def doubts_json(checks: Sequence[RigCheck]) -> list[Json]:
    return [
        {"rig": d.failed.rig, "check": d.failed.id, "from": d.before and d.before.date, "to": d.after and d.after.date}
        for d in doubts(checks)
    ]


def flagged_notes(flagged: Sequence[tuple[str, str, Sequence[str]]]) -> Notes:
    """Each item is a certificate's number, its model, and the serial numbers of its plates."""
    return Notes(
        "Flagged certificates: withdraw or uphold each",
        [
            f"{number} ({model}), with {f'plates {listed(serials, 200)}' if serials else 'no plates'}."
            for number, model, serials in flagged
        ],
    )


def flagged_json(flagged: Sequence[tuple[str, str, Sequence[str]]]) -> list[Json]:
    return [{"number": number, "model": model, "serials": list(serials)} for number, model, serials in flagged]


def check_json(check: RigCheck) -> Json:
    return {
        "id": check.id,
        "rig": check.rig,
        "date": check.date,
        "nozzle": check.nozzle.name,
        "verdict": "pass" if check.passed else "fail",
        "limit": check.nozzle.limit,
        **{f"{service}_bias": check.biases.get(service) for service in SERVICES},
        "worst_deviation": check.worst,
    }
