"""A simulated test that a pressure logger and a flow meter each recorded in a file of their own."""

import datetime

import numpy as np

HOLDS = [(1000, 150), (1500, 260), (2200, 340)]  # Pa and Nm³/h
_ENDS_S = [0, 15, 20, 55, 60, 100, 105, 135, 140, 150]
START = datetime.datetime(2026, 3, 4, 13, 0, 0)
FACTS = {"barometer": "1005 hPa", "temperature": "21 degC", "service": "pressure"}


def iso(seconds):
    return (START + datetime.timedelta(seconds=seconds)).isoformat(" ", "milliseconds")


def _log(heading, levels, step_s, begin_s, end_s, clock, stamp, preamble):
    seconds = np.arange(begin_s, end_s, step_s)
    values = np.interp(seconds, _ENDS_S, [0, 0, *np.repeat(levels, 2), 0, 0])
    values *= 1 + np.random.default_rng(len(heading)).normal(0, 0.001, len(values))
    rows = (f"{stamp(float(second))},{value:.2f}\n" for second, value in zip(seconds, values, strict=True))
    return f"{preamble}{clock},{heading}\n{''.join(rows)}"


def pressure_log(stamp=iso, clock="time", step_s=0.2, begin_s=0, end_s=150, preamble="", heading="tank pressure [Pa]"):
    return _log(heading, [pa for pa, _ in HOLDS], step_s, begin_s, end_s, clock, stamp, preamble)


def flow_log(stamp=iso, clock="time", step_s=1, begin_s=7.3, end_s=150, preamble="", heading="flow [Nm3/h]"):
    return _log(heading, [flow for _, flow in HOLDS], step_s, begin_s, end_s, clock, stamp, preamble)


def add_pair(folder, serial="T-1", shift="", **flow):
    """Put the two files, and a sheet that pairs them, in a copy of the sample family "passing"."""
    (folder / "p.csv").write_text(pressure_log(preamble="Operator: Technician 1\n"))
    (folder / "q.csv").write_text(flow_log(**flow))
    (folder / "sheet.csv").write_text(
        "file,second file,clock shift,serial,size,set pressure,service,barometer,temperature\n"
        f"p.csv,q.csv,{shift},{serial},2 in,500 Pa,pressure,1005 hPa,21 degC\n"
    )
