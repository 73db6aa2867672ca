"""Ways to bring a certificate of the samples into each of its states."""

from dataclasses import dataclass

from analysis.rating.marking import Duty
from lab.readers.source import Source
from lab.workflows.access import Actor
from lab.workflows.certificates import certify, register, withdraw
from lab.workflows.importing import describe_family, description_keys
from lab.workflows.models import open_model
from lab.workflows.plates import PlateRequest, make_plates
from lab.workflows.points import read_alone
from lab.workflows.review import exclude_point
from lab.workflows.rig_checks import store_check
from tests.conftest import SAMPLES

BY = Actor("Reviewer")
SERIAL = "Z-07"


@dataclass(frozen=True)
class Vent:
    model: str
    size: str
    duties: dict[str, Duty]


# The first has a curve for each size, from the fewest points allowed. The second was tested on a checked rig.
PILOT = Vent("PM-80", "DN50", {"pressure": Duty("50 mbar", "60 mbar")})
WEIGHTED = Vent("WV-400", "4 in", {"pressure": Duty("4 inH2O", "8 inH2O"), "vacuum": Duty("2 inH2O", "4 inH2O")})


def certify_with_a_plate(lab, vent):
    """Return the number of the certificate under which SERIAL now has a plate."""
    number = certify(lab, BY, vent.model).standing.entry.number
    request = PlateRequest(vent.size, vent.duties, serials=[SERIAL], file_name="plate.svg")
    make_plates(lab, BY, vent.model, request, stored=True)
    return number


def leave_alone(lab, vent):
    pass


def pass_a_rig_check(lab, vent):
    _check_the_rig(lab, "check-2026-02-16.csv", b"02-16")


def fail_a_rig_check(lab, vent):
    _check_the_rig(lab, "reads-high.csv", b"05-11")


def _check_the_rig(lab, file, day):
    """Store a sample check as if it were the first one after the vent's tests."""
    data = (SAMPLES / "quality" / file).read_bytes().replace(day, b"03-20")
    store_check(lab, BY, "N-4", read_alone(Source("check.csv", data)))


def change_the_address(lab, vent):
    keys, revision = description_keys(lab, vent.model)
    keys["test"]["address"] = "2 Example Road"
    describe_family(lab, BY, keys, revision)


def exclude_a_point_of_one_size(lab, vent):
    exclude_point(lab, BY, _first_points(lab, vent)[vent.size], "The flange leaked.")


def exclude_a_point_of_each_size(lab, vent):
    for point_id in _first_points(lab, vent).values():
        exclude_point(lab, BY, point_id, "The flange leaked.")


def _first_points(lab, vent):
    return {points[0].size: points[0].id for points in open_model(lab, vent.model).points_by_run.values()}


def supersede(lab, vent):
    change_the_address(lab, vent)
    certify(lab, BY, vent.model)


def withdraw_it(lab, vent):
    withdraw(lab, BY, register(lab, vent.model)[-1].entry.number, "Issued by mistake.")
