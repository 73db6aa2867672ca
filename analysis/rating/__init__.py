"""Rating a family of vents by API 2000, 5th edition, 4.6.

Start with `rate.py`, which chooses the method. Every threshold and policy is in `rules.py`.
"""
