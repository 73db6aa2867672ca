"""What a tank must vent, and which vents protect it.

Start with `requirement.py`, which sizes a `tank.py` by `geometry.py`, `normal.py` and `fire.py`, and adds its
`upset_cases.py`. The result is a list of `cases.py`. `judging.py` judges any set of vents against them, by
`set_rules.py` and with each vent's flow on that tank from `credit.py`. The set comes from `matching.py`, which
recommends one from a `catalog.py`, or from `installed.py` or `chosen.py`.
"""
