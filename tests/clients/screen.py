"""The parts of the dashboard that several tests read."""

import os
from pathlib import Path


def verdict(page):
    return page.locator(".verdict strong")


def figure(page, label):
    return page.locator(".tile", has=page.get_by_text(label, exact=True)).locator(".figure")


def state_names(page):
    return page.locator(".states tbody th bdi")


def cell(page, state, heading):
    row = page.locator(".states tbody tr", has=page.locator("th").get_by_text(state, exact=True))
    return row.locator(f'td[data-label^="{heading}"]')


def played(page, state, heading):
    return cell(page, state, heading).get_by_role("listitem")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def download(page, name):
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as saved:
        page.get_by_role("link", name=name).click()
    return saved.value.path().read_bytes()


def look(page, step):
    """Saves a picture of a step, if SADDLEPOINT_TEST_SCREENSHOTS names a folder."""
    if folder := os.environ.get("SADDLEPOINT_TEST_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{step}.png", full_page=True)
