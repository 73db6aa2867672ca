"""Serving the dashboard with Streamlit, on loopback unless it is a catalog, and with nothing sent out."""

import os
import socket
from importlib.util import find_spec
from pathlib import Path

from analysis.core.errors import InputError
from lab.database_path import DB_VARIABLE
from lab.readers import limits
from lab.records.store import open_store

CATALOG_VARIABLE = "VENTLAB_CATALOG"
LOOPBACK = "127.0.0.1"
_CATALOG_UPLOAD_MB = 10
_USUAL_PORTS = range(8501, 8601)


def _free_port(host: str, wanted: int | None) -> int:
    reason = ""
    for port in [wanted] if wanted else _USUAL_PORTS:
        try:
            with socket.create_server((host, port)):
                return port
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno and error.errno > 0 else str(error)
    raise InputError(f"{host}, port {wanted or _USUAL_PORTS[0]}: {reason}. Choose another with --port.")


def serve(db: Path, port: int | None, browser: bool, catalog: bool = False, host: str = LOOPBACK) -> None:
    """Run the dashboard until it is interrupted."""
    local = host in (LOOPBACK, "localhost")
    if not local and not catalog:
        raise InputError("--host: the lab's own pages have no login, so they stay on this machine. Add --catalog.")
    port = _free_port(host, port)
    with open_store(db, "read-only" if catalog else "create"):
        os.environ[CATALOG_VARIABLE] = "1" if catalog else ""
        os.environ[DB_VARIABLE] = str(db.resolve())
    from streamlit import net_util
    from streamlit.web import cli

    # Streamlit asks the internet for this machine's address when a page from elsewhere calls it.
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)
    # As flags, these outrank any Streamlit settings that the user has for other work.
    flags = {
        "server.address": host,
        "server.port": port,
        "server.headless": not browser,
        "server.showEmailPrompt": False,
        "server.enableCORS": True,
        "server.enableXsrfProtection": True,
        "server.maxUploadSize": _CATALOG_UPLOAD_MB if catalog else limits.FILE_BYTES // 2**20,
        "browser.gatherUsageStats": False,
    }
    hosts = [f"--server.allowedHosts={name}" for name in ("localhost", LOOPBACK) if local]
    package = find_spec("dashboard")
    assert package and package.origin
    script = Path(package.origin).with_name("app.py")
    cli.main(["run", str(script), *hosts, *(f"--{name}={value}" for name, value in flags.items())])
