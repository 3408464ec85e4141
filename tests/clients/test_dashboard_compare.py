"""A researcher's path, from a solved game to a comparison of learning methods on it."""

from playwright.sync_api import expect
from screen import look, press

MATRIX = [[2, -1], [-1, 1]]


def row_of(page, method):
    return page.get_by_role("row").filter(has_text=method)


def test_methods_are_compared_in_self_play_and_against_a_fixed_opponent(server, page):
    job = server.submit(server.add_game(MATRIX))
    page.goto(f"{server.url}/#/jobs/{job}")
    page.get_by_role("link", name="Compare", exact=True).click()
    page.get_by_label("Seeds").fill("0")
    press(page, "Compare")
    expect(page.get_by_role("alert").filter(has_text="from 1 to 100")).to_be_visible()

    page.get_by_label("Seeds").fill("2")
    page.get_by_label("Most passes").fill("3000")
    press(page, "Compare")
    expect(page.get_by_text("16 runs ended")).to_be_visible(timeout=60_000)
    expect(page.locator("tbody tr")).to_have_count(8)
    expect(page.locator(".chart canvas")).to_be_visible()
    look(page, "compare-self-play")
    page.get_by_label("Sampled steps").check()
    expect(page.locator("tbody tr")).to_have_count(3)
    page.reload()
    expect(page.locator("tbody tr")).to_have_count(3)

    page.get_by_label("Seeds").fill("1")
    page.get_by_label("Most passes").fill("3000")
    page.get_by_label("Fixed opponent").select_option("column")
    page.get_by_label("The opponent's policy").fill("[[1, 0]]")
    press(page, "Compare")
    expect(page.get_by_text("8 runs ended")).to_be_visible(timeout=60_000)
    expect(page.get_by_role("heading", name="Regret")).to_be_visible()
    expect(row_of(page, "Plain OGDA").locator("[data-label=Runs]")).to_have_text("1")

    page.get_by_role("link", name="See the jobs").click()
    page.get_by_role("link", name="Compare their gaps").click()
    expect(page.locator("tbody tr")).to_have_count(8)
