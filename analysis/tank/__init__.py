"""What a tank must vent, and which vents protect it.

Start with `requirement.py`, which sizes a `tank.py` by `geometry.py`, `normal.py` and `fire.py`, and adds its
`upset_cases.py`. The result is a list of `cases.py`. Then `matching.py`
recommends vents from a `catalog.py`, and `installed.py` judges those that the tank has. Both take each vent's flow on
that tank from `credit.py`.
"""
