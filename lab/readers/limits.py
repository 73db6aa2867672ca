"""The largest input that ventlab takes. Each limit is well above what labs bring, and bounds time or memory.

docs/reference.md lists them in this order.
"""

FILE_BYTES = 2_000_000_000
SETTINGS_BYTES = 1_000_000  # a TOML file
WORKBOOK_BYTES = 200_000_000  # when unpacked
WORKBOOK_CELLS = 3_000_000  # from A1 to each sheet's last row and column
COLUMNS = 1_000
LINE_BYTES = 100_000
PREAMBLE_LINES = 2_000  # in which a table must start
STRAY_LINES = 100_000  # blank lines, notes and broken rows inside a table, beyond two for each row of data
LISTED_ROWS = 100_000  # of any table but a log: points, curves, a production batch
FARM_TANKS = 20_000
PROJECT_BYTES = 50_000_000  # when unpacked
