"""The lab's record, in SQLite: its tables, its hash chain and its queries. Rows are only ever added.

Start with `store.py`. `entries.py` has the values that the queries return, and `formats/` how they are stored.
No business rule stands here: those are in `lab.workflows`.
"""
