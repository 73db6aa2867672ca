"""The types of what is stored as JSON. Their keys are the format, and are independent of the working types.

Each converts from its working type with `of`, and back with `value`. Start with `base.py`, which says how to
change one.
"""
