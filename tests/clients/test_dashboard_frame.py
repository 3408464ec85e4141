"""What holds for every view: keys, themes, narrow screens, errors and the security policy."""

import json
import uuid

import requests
from harness import BIG_MATCH
from playwright.sync_api import expect
from screen import download, press, verdict


def test_the_key_is_asked_for_until_it_is_right_and_serves_for_downloads(start_server, page):
    key = "a-key-for-this-test-only"
    server = start_server(key=key)
    page.goto(f"{server.url}/#/jobs/{server.solve(server.add_game(BIG_MATCH))}")
    press(page, "Not now")
    press(page, "Try again")
    page.get_by_label("API key", exact=True).fill("wrong")
    press(page, "Continue")
    expect(page.get_by_text("The server did not accept that key.")).to_be_visible()
    page.get_by_label("API key", exact=True).fill(key)
    page.keyboard.press("Enter")

    expect(verdict(page)).to_have_text("Converged")
    page.reload()
    assert json.loads(download(page, "Result as JSON"))["converged"]
    assert key not in page.url
    press(page, "Forget key")
    expect(page.get_by_role("dialog")).to_be_visible()


def test_the_theme_follows_the_system_until_one_is_chosen(server, page):
    light, dark = "rgb(245, 246, 250)", "rgb(16, 18, 26)"
    page.emulate_media(color_scheme="dark")
    page.goto(server.url)
    expect(page.locator("body")).to_have_css("background-color", dark)
    press(page, "Switch to the light theme")
    page.reload()
    expect(page.locator("body")).to_have_css("background-color", light)


def test_no_view_overflows_a_narrow_screen(server, page):
    long = "W" * 200
    stage = {"name": long, "row_actions": [long, "b"], "column_actions": [long, "b"], "payoffs": [[3, -1], [-2, 1]]}
    job = server.solve(server.add_game({"name": long, "states": [stage]}))
    page.set_viewport_size({"width": 340, "height": 700})
    views = {"/": ".example", "/jobs": ".badge", f"/jobs/{job}": ".plain", f"/jobs/{job}/evaluate": ".tile"}
    for path, content in views.items():
        page.goto(f"{server.url}/#{path}")
        expect(page.locator(content).first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 340, path


def test_a_dead_link_says_what_is_missing(server, page):
    page.goto(f"{server.url}/#/jobs/{uuid.uuid4()}")
    expect(page.get_by_text("There is no job")).to_be_visible()
    page.goto(f"{server.url}/#/nowhere")
    expect(page.get_by_text("There is no such page")).to_be_visible()


def test_a_link_with_nonsense_in_it_still_shows_the_job(server, page):
    job = server.solve(server.add_game(BIG_MATCH))
    nonsense = "snapshot=-1&page=1e99&order=toString&compare=x,y&axis=z&player=nobody&edits=0:NaN,1;9:1;length:1"
    for view in ["", "/evaluate"]:
        page.goto(f"{server.url}/#/jobs/{job}{view}?{nonsense}")
        expect(page.locator(".figure").first).to_have_text("5")
        expect(page.locator(".states tbody tr")).to_have_count(2)


def test_the_policy_allows_nothing_inline_or_foreign(server):
    policy = requests.get(server.url, timeout=30).headers["Content-Security-Policy"]
    directives = dict(directive.strip().split(" ", 1) for directive in policy.split(";"))
    assert directives.pop("require-trusted-types-for") == "'script'"
    assert directives["default-src"] == directives["frame-ancestors"] == "'none'"
    assert set(directives.values()) == {"'none'", "'self'"}


def test_the_api_browser_works_offline(server, page):
    page.goto(server.url)
    page.get_by_role("link", name="API").click()
    expect(page.get_by_text("List the built-in games")).to_be_visible()
