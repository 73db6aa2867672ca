"""One Chromium and one server serve all of these tests. Each test has its own database."""

import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import sync_playwright

from lab.workflows.access import Lab
from lab.workflows.database import prepare_database
from tests.browser.visitor import Visitor, serving
from tests.conftest import need

# The first one has no window to draw around each page, and so takes the least time.
CHROMIUM = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "msedge",
)
QUIET = ["--disable-background-networking", "--disable-quic", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="package")  # no longer, since Playwright holds the thread's event loop
def chromium():
    program = need(next(filter(None, map(shutil.which, CHROMIUM)), None), "Chromium")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=QUIET) as browser:
        yield browser


@pytest.fixture(scope="package")
def shared_server(tmp_path_factory):
    """The address of a lab's dashboard, and the path of its database, which each test turns into a link to its own."""
    db = tmp_path_factory.mktemp("server") / "lab.db"
    with serving(db) as address:
        yield address, db


@pytest.fixture
def visit(tmp_path, chromium, shared_server):
    """Serve lab.db, which starts empty, and return a person at a page of it. Pages may call that server alone.

    Each call gives another person, with a browser of their own. Options of the command start a server of their own.
    """
    db, visitors = tmp_path / "lab.db", []
    shared_address, link = shared_server
    (log,) = link.parent.glob("server-*.log")
    logged_before = log.stat().st_size
    link.unlink()
    link.symlink_to(db)
    addresses = {(): shared_address}
    with ExitStack() as running:

        def start(*options, at="", width=1400):
            if not db.exists():
                prepare_database(Lab(db))
            if options not in addresses:
                addresses[options] = running.enter_context(serving(db, *options))
            page = chromium.new_page(viewport={"width": width, "height": 1000}, reduced_motion="reduce")
            running.callback(page.close)
            visitors.append(Visitor(page, addresses[options]))
            visitors[-1].open(at)
            return visitors[-1]

        yield start
        for visitor in visitors:  # for whoever looks into a failure
            visitor.page.screenshot(path=tmp_path / "last-page.png")
            print(visitor.main.inner_text())
    logged = log.read_bytes()[logged_before:].decode()
    assert "Traceback" not in logged, logged
    for visitor in visitors:
        allowed = (f"{visitor.address}/", f"blob:{visitor.address}/", "data:")
        assert [url for url in visitor.requested if not url.startswith(allowed)] == []
