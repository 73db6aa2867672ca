"""The least that reading a log can cost: pyarrow parses it, and nothing is checked or worked out."""

import sys

import pyarrow.csv

print(pyarrow.csv.read_csv(sys.argv[1]).num_rows)
