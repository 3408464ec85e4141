"""Following, reading and evaluating jobs."""

import json
import re

from harness import BIG_MATCH, ENDLESS, corridor
from playwright.sync_api import expect
from screen import cell, download, figure, played, press, state_names, verdict

SKEWED = [[3, -1], [-2, 1]]


def soccer(server):
    return server.add_game(server.call("GET", "/v1/examples/soccer"))


def test_a_job_is_watched_from_the_queue_to_its_end(start_server, page):
    server = start_server("--workers", "0")
    page.goto(f"{server.url}/#/jobs/{server.submit(server.add_game(BIG_MATCH))}")
    expect(verdict(page)).to_have_text("Waiting for a worker")

    server.stop()
    expect(page.get_by_text("The server is not answering")).to_be_visible()
    server.flags = []
    server.start()
    expect(verdict(page)).to_have_text("Converged")
    expect(state_names(page)).to_have_text(["play", "won"])
    expect(page.get_by_text("The server is not answering")).to_be_hidden()


def test_a_long_job_is_drawn_as_it_runs_and_keeps_its_result_when_cancelled(server, page):
    job = server.submit(soccer(server), **ENDLESS)
    page.goto(f"{server.url}/#/jobs/{job}")
    expect(verdict(page)).to_have_text("Solving")
    chart = page.get_by_role("img", name="The gap on a logarithmic axis")
    expect(chart).not_to_have_attribute("aria-label", chart.get_attribute("aria-label"))

    press(page, "Cancel job")
    expect(verdict(page)).to_have_text("Cancelled before it converged")
    expect(page.get_by_role("columnheader", name="Value and bounds")).to_be_visible()
    true_gap = server.call("GET", f"/v1/jobs/{job}/result")["gap"]
    assert true_gap <= float(figure(page, "Gap").inner_text()) <= 1.1 * true_gap


def test_the_list_is_live_and_cancels(server, page):
    page.goto(f"{server.url}/#/jobs")
    expect(page.get_by_text("No jobs yet")).to_be_visible()
    server.solve(server.add_game(BIG_MATCH))
    job = server.submit(soccer(server), **ENDLESS)
    expect(page.locator(".badge")).to_have_text(["Running", "Converged"])
    expect(page.get_by_role("progressbar")).to_have_count(1)

    press(page, "Cancel")
    expect(page.locator(".badge")).to_have_text(["Cancelled", "Converged"])
    assert server.call("GET", f"/v1/jobs/{job}")["status"] == "cancelled"
    page.get_by_role("link", name="Finished").click()
    expect(page.locator(".badge")).to_have_text(["Converged"])


def test_a_job_that_stopped_at_a_limit_is_not_called_a_success(server, page):
    job = server.solve(server.add_game(BIG_MATCH), method="ogda_plain", max_iterations=3)
    page.goto(f"{server.url}/#/jobs/{job}")
    expect(verdict(page)).to_have_text("Not converged: it reached the iteration limit")
    expect(page.locator(".verdict li")).to_contain_text("max_iterations")


def test_the_slider_shows_each_snapshot_and_the_link_keeps_it(server, page):
    job = server.solve(server.add_game(SKEWED), method="ogda_plain", max_iterations=5, snapshot_every=1)
    iteration = server.call("GET", f"/v1/jobs/{job}/snapshots")["items"][1]["iteration"]
    policy = server.call("GET", f"/v1/jobs/{job}/snapshots/{iteration}")["row_policy"][0]
    expected = [f"{action} {round(100 * chance, 1):g}%" for action, chance in enumerate(policy)]

    page.goto(f"{server.url}/#/jobs/{job}")
    page.get_by_role("slider", name="Snapshot").press("Home")
    page.keyboard.press("ArrowRight")
    expect(played(page, "0", "Row")).to_have_text(expected)
    page.reload()
    expect(page.locator(".timeline output")).to_contain_text(f"Iteration {iteration} ")
    expect(played(page, "0", "Row")).to_have_text(expected)
    expect(cell(page, "0", "Estimate (not certified)")).to_be_visible()


def test_a_dense_history_is_sampled_and_drawn_to_its_end(server, page):
    settings = {"method": "ogda_plain", "tolerance": 0, "step_size": 1e-5, "max_iterations": 50_000, "metrics_every": 1}
    job, limits = server.solve(server.add_game(BIG_MATCH), **settings), []
    page.on("request", lambda request: limits.extend(re.findall(r"/metrics.*limit=(\d+)", request.url)))
    page.goto(f"{server.url}/#/jobs/{job}")
    chart = page.get_by_role("img", name="The gap on a logarithmic axis")
    expect(chart).to_have_accessible_name(re.compile("after 50,000 iterations"))
    assert 2000 < sum(map(int, limits)) < 5000


def test_other_jobs_on_the_game_are_overlaid(server, page):
    game = server.add_game(BIG_MATCH)
    server.solve(game, method="value_iteration")
    page.goto(f"{server.url}/#/jobs/{server.solve(game)}")
    chart = page.get_by_role("img", name="The gap on a logarithmic axis")
    expect(chart).to_have_accessible_name(re.compile("Value iteration: "))

    page.get_by_text("Run another method").click()
    press(page, "Policy iteration")
    expect(chart).to_have_accessible_name(re.compile("Policy iteration: "))
    page.get_by_role("checkbox", name="Value iteration").uncheck()
    page.reload()
    expect(chart).to_have_accessible_name(re.compile(r"^(?!.*Value iteration).*Policy iteration: "))


def test_results_are_downloaded_and_a_job_is_deleted(server, page):
    page.goto(f"{server.url}/#/jobs/{server.solve(server.add_game(BIG_MATCH))}")
    assert abs(json.loads(download(page, "Result as JSON"))["values"]["play"] - 5) < 1e-6
    assert download(page, "Result as NumPy").startswith(b"PK")
    assert b"iteration,phase" in download(page, "Metrics as CSV")

    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Delete")
    expect(page.get_by_text("No jobs yet")).to_be_visible()


def test_a_hundred_thousand_states_are_searched_and_sorted_a_page_at_a_time(server, page):
    page.goto(f"{server.url}/#/jobs/{server.solve(server.add_game(corridor(100_000)))}")
    expect(page.get_by_text("1–15 of 100,000 states")).to_be_visible()
    assert page.locator("*").count() < 2000

    page.get_by_label("Order of states").select_option("highest")
    press(page, "Next")
    expect(state_names(page).first).to_have_text("room 99985")
    page.get_by_role("searchbox").fill("ROOM 76543")
    expect(state_names(page)).to_have_text(["room 76543"])
    expect(cell(page, "room 76543", "Value").locator("b")).to_have_text("38271.5")
    page.get_by_role("searchbox").fill("cellar")
    expect(page.get_by_text("No state or action has such a name.")).to_be_visible()


def expect_figures(page, own, best, left):
    expect(figure(page, "The job's policy gets")).to_have_text(own)
    expect(figure(page, "The best response gets")).to_have_text(best)
    expect(figure(page, "Left on the table")).to_have_text(left)


def open_evaluation(server, page):
    game = server.add_game(server.call("GET", "/v1/examples/rock-paper-scissors"))
    page.goto(f"{server.url}/#/jobs/{server.solve(game)}/evaluate")
    expect_figures(page, "0", "0", "0")


def test_an_edited_opponent_gets_its_best_response_and_the_link_keeps_it(server, page):
    open_evaluation(server, page)
    # Against 60% rock and 20% each of the others, paper wins 0.6 and loses 0.2.
    page.get_by_role("spinbutton", name="rock in throw").fill("60")
    expect_figures(page, "0", "0.4", "0.4")
    expect(page.get_by_role("spinbutton", name="rock in throw")).to_be_focused()
    expect(played(page, "throw", "Best response")).to_have_text(["paper 100%"])
    page.reload()
    expect_figures(page, "0", "0.4", "0.4")

    page.get_by_role("radio", name="Plays row").check()
    page.get_by_role("slider", name="paper in throw").press("End")
    expect_figures(page, "0", "−1", "1")
    expect(played(page, "throw", "Best response")).to_have_text(["scissors 100%"])


def test_what_is_typed_is_what_is_evaluated(server, page):
    open_evaluation(server, page)
    shares = {"rock": "60", "paper": "30", "scissors": "10"}
    for action, share in shares.items():
        page.get_by_role("spinbutton", name=f"{action} in throw").fill(share)
    # Paper wins 0.6 and loses 0.1.
    expect_figures(page, "0", "0.5", "0.5")
    expect(figure(page, "The opponent gives away")).to_have_text("0.5")
    for action, share in shares.items():
        expect(page.get_by_role("spinbutton", name=f"{action} in throw")).to_have_value(share)

    page.get_by_role("spinbutton", name="rock in throw").fill("70")
    expect(page.get_by_role("alert")).to_contain_text("throw: The shares add up to 110%, not 100%.")
    expect(page.locator(".figure")).to_have_count(0)


def test_a_supplied_opponent_is_checked_and_evaluated(server, page):
    open_evaluation(server, page)
    page.get_by_text("Supply a policy as JSON").click()
    editor = page.get_by_label("Policy as JSON")
    editor.fill('{"throw": {"rock": 0.5, "lizard": 0.5}}')
    press(page, "Use this policy")
    expect(page.locator(".faults li").first).to_contain_text("throw.lizard")

    editor.fill('{"throw": {"scissors": 0.75, "rock": 0.25}}')
    press(page, "Use this policy")
    expect_figures(page, "0", "0.75", "0.75")
    expect(page.get_by_role("spinbutton", name="scissors in throw")).to_have_value("75")
