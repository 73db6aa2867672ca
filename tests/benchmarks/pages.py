"""Each page of the dashboard, with 10,000 runs stored and on the demo's database."""

import logging
import os
import time
from statistics import median

from tests.benchmarks.measure import script

TURNS = 41
TABS = ("Rating", "Test plan", "Certificate", "Plates", "History")


def pages(scratch):
    script("large_record.py", scratch)
    # Imported late, since the other groups' processes would inherit this one's peak memory.
    from dashboard.navigation import VIEWS
    from lab.database_path import DB_VARIABLE
    from tests.dashboard.screen import Screen

    logging.disable(logging.WARNING)  # Streamlit warns on every turn that no server is running
    addresses = [(name, {}) for name in VIEWS if name != "family"] + [("family", {"view": tab}) for tab in TABS]
    for name, query in addresses:
        screens, times = {}, {"demo": [], "large": []}
        for _ in range(TURNS):
            for db, durations in times.items():
                os.environ[DB_VARIABLE] = str(scratch / f"{db}.db")
                if db not in screens:
                    screens[db] = Screen(name, model="WV-400", **query)
                    if name == "tank":
                        screens[db].press("Load the sample tank")
                start = time.process_time()
                screens[db].run()
                durations.append(time.process_time() - start)
        label = ", ".join([name, *query.values()])
        yield f"page {label}, time with 10,000 runs / on the demo", median(times["large"]) / median(times["demo"]), 1.5
