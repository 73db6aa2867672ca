"""Files that describe something: a family, a rig, a nozzle, a tank, a batch or a vendor's curves.

Each has a module of its name. `settings.py` reads the TOML ones.
"""
