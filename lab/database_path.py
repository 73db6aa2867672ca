"""Where the database is, unless a command or function is told."""

from pathlib import Path

DB_VARIABLE = "VENTLAB_DB"
CATALOG_VARIABLE = "VENTLAB_CATALOG"  # tells the dashboard to serve the database read-only, as a catalog
DEFAULT_DB = Path("ventlab.db")
