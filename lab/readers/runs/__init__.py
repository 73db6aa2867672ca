"""From a table to a run's readings: channels in SI, a clock, labels and facts. Start with `measurements.py`.

Nothing here finds a hold or makes a point. `lab.workflows.points` does that, with `analysis.rig`.
"""
