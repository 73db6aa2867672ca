"""Simulated families, logs, tanks and curves to try ventlab on. None of it was measured.

Start with `generate`, which writes the folders again. `families`, `tanks` and `quality` make their files.
"""
