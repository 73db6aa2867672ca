"""Write a database with 2 certificates, and one with 200: python many_certificates.py FOLDER"""

import sys
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from lab.readers.descriptions.family_file import FAMILY_FILE, read_family
from lab.readers.source import Source
from lab.samples import SAMPLES
from lab.workflows.access import Actor, Lab
from lab.workflows.certificates import certify
from lab.workflows.folders import read_folder
from lab.workflows.importing import store_folder
from lab.workflows.review import approve_runs


def another_test(run, number):
    """Return a run of other devices, with other readings, since one test counts for one family only."""
    scale = 1 + number * 1e-6
    points = tuple(replace(point, serial=f"{point.serial}-{number}", flow=point.flow * scale) for point in run.points)
    return replace(run, source=Source(run.source.name, f"{number}\n".encode() + run.source.data), points=points)


def write(folder):
    samples = [read_folder(SAMPLES / name) for name in ("passing", "flow-curve")]
    for count in (2, 200):
        lab = Lab(folder / f"{count}.db")
        for number in range(count):
            sample, model = samples[number % 2], f"X-{number:03}"
            source = Source(FAMILY_FILE, sample.source.data.replace(sample.family.model.encode(), model.encode()))
            runs = tuple(another_test(run, number) for run in sample.runs)
            family = replace(sample, family=read_family(source), source=source, runs=runs)
            store_folder(lab, Actor("Technician"), family)
            approve_runs(lab, Actor("Supervisor"), model)
            certify(lab, Actor("Supervisor"), model)


if __name__ == "__main__":
    with patch("lab.documents.certificate.certificate_pdf", return_value=b"%PDF"):  # slow, and match reads none
        write(Path(sys.argv[1]))
