"""From a table to a run's readings and facts. Start with `measurements.py`."""
