"""What all the engineering shares: units, gases, checks, errors, a test point and a rated curve.

Start with `nozzle.py`, which holds Eq. 4A and 4B.
"""
