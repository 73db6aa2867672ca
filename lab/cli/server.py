"""Serving the dashboard with Streamlit, on loopback unless it is a catalog, and with nothing sent out."""

import logging
import os
import socket
from importlib.resources import files

from analysis.core.errors import InputError
from lab.database_path import CATALOG_VARIABLE, DB_VARIABLE
from lab.readers.limits import FILE_BYTES
from lab.workflows.access import Lab
from lab.workflows.database import prepare_database

_log = logging.getLogger(__name__)

LOOPBACK = "127.0.0.1"
_LOCAL_HOSTS = ("localhost", LOOPBACK)
_LAB_UPLOAD_MB = FILE_BYTES // 2**20
_CATALOG_UPLOAD_MB = 10  # a buyer uploads only tanks and curves, and may be a stranger
_USUAL_PORTS = range(8501, 8601)


def serve(lab: Lab, port: int | None, browser: bool, host: str = LOOPBACK) -> None:
    """Run the dashboard until it is interrupted. A read-only `lab` is served as a catalog: only the buyer's pages."""
    if host not in _LOCAL_HOSTS and not lab.read_only:
        raise InputError(
            "--host: the lab's own pages have no login, so they stay on this machine. Add --catalog.", kind="conflict"
        )
    port = _free_port(host, port)
    prepare_database(lab)
    os.environ[CATALOG_VARIABLE] = "1" if lab.read_only else ""
    os.environ[DB_VARIABLE] = str(lab.path.resolve())
    _log.info("Serving %s on %s, port %d", lab.path, host, port)

    from streamlit.web import cli

    _disable_address_lookups()
    script = files("dashboard") / "app.py"
    cli.main(["run", str(script), *_streamlit_flags(host, port, browser, is_catalog=lab.read_only)])


def _free_port(host: str, wanted: int | None) -> int:
    """Return the port that is wanted, or else the first usual one that is free."""
    candidates = [wanted] if wanted else _USUAL_PORTS
    reason = ""
    for port in candidates:
        try:
            with socket.create_server((host, port)):
                return port
        except OSError as error:
            reason = _reason_of(error)
    raise InputError(f"{host}, port {candidates[0]}: {reason}. Choose another with --port.", kind="conflict")


def _reason_of(error: OSError) -> str:
    if isinstance(error, socket.gaierror) or error.errno is None:
        return str(error)
    return os.strerror(error.errno)  # without the address, which Python appends and our message gives already


def _disable_address_lookups() -> None:
    """Stop Streamlit from asking the internet for this machine's address when a page from another origin calls it.

    Streamlit has no setting for this. `tests/lab/cli/test_server.py` fails if this patch stops working.
    """
    from streamlit import net_util

    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def _streamlit_flags(host: str, port: int, browser: bool, is_catalog: bool) -> list[str]:
    """Return the settings as flags, which outrank any Streamlit settings that the user has for other work."""
    settings = {
        "server.address": host,
        "server.port": port,
        "server.headless": not browser,
        "server.showEmailPrompt": False,
        "server.enableCORS": True,
        "server.enableXsrfProtection": True,
        "server.maxUploadSize": _CATALOG_UPLOAD_MB if is_catalog else _LAB_UPLOAD_MB,
        "browser.gatherUsageStats": False,
    }
    flags = [f"--{name}={value}" for name, value in settings.items()]
    if host in _LOCAL_HOSTS:
        flags += [f"--server.allowedHosts={name}" for name in _LOCAL_HOSTS]
    return flags
