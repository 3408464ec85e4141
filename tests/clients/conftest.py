import os
import shutil

import pytest
from harness import Server
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 60_000
OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture
def start_server(tmp_path):
    servers = []

    def start(*flags, **options):
        servers.append(Server(tmp_path, *flags, **options))
        return servers[-1]

    yield start
    for server in servers:
        server.stop()


@pytest.fixture
def server(start_server):
    return start_server()


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which(os.environ.get("SADDLEPOINT_TEST_CHROMIUM", "chromium"))
    assert chromium, "put chromium on PATH, or its path in SADDLEPOINT_TEST_CHROMIUM"
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def page(browser):
    """A tab that fails its test on a script error, a breach of the security policy, or a request to another host."""
    context = browser.new_context()
    context.set_default_timeout(PATIENCE_MS)
    page, complaints = context.new_page(), []

    def on_console(message):
        # The browser logs each refusal by the API, and tests provoke those.
        is_refusal = message.text.startswith("Failed to load resource") and "/v1/" in message.location["url"]
        if message.type == "error" and not is_refusal:
            complaints.append(message.text)

    def on_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "blob:", "data:")):
            complaints.append(f"requested {request.url}")

    page.on("console", on_console)
    page.on("request", on_request)
    page.on("pageerror", lambda error: complaints.append(error.stack))
    yield page
    context.close()
    assert complaints == []
