import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.visitor import Visitor, serving
from tests.conftest import need

CHROMIUM = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "msedge")
QUIET = ["--disable-background-networking", "--disable-quic", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def visit(tmp_path):
    """Serve lab.db, which starts empty, and return a person at its first page. Pages may call that server alone."""
    program = need(next(filter(None, map(shutil.which, CHROMIUM)), None), "Chromium")
    visitors = []
    with sync_playwright() as playwright, ExitStack() as running:
        browser = running.enter_context(playwright.chromium.launch(executable_path=program, args=QUIET))

        def start(*options):
            address = running.enter_context(serving(tmp_path / "lab.db", *options))
            page = browser.new_page(viewport={"width": 1400, "height": 1000}, reduced_motion="reduce")
            visitors.append(Visitor(page, address))
            visitors[-1].open()
            return visitors[-1]

        yield start
        for visitor in visitors:  # for whoever looks into a failure
            visitor.page.screenshot(path=tmp_path / "last-page.png")
            print(visitor.main.inner_text())
    for visitor in visitors:
        allowed = (f"{visitor.address}/", f"blob:{visitor.address}/", "data:")
        assert [url for url in visitor.requested if not url.startswith(allowed)] == []
