"""From a game to a job. The Big Match at discount d is worth 1 / (2 - 2d), and row stops with (1 - d) / (2 - d)."""

import json
import re

import pytest
import requests
from harness import ROOT
from playwright.sync_api import expect
from screen import cell, figure, played, press, state_names, verdict


def paste(page, server, text):
    page.goto(f"{server.url}/#/?from=paste")
    page.get_by_role("textbox", name="Game").fill(text)


def test_an_example_is_solved_and_shown(server, page):
    page.goto(server.url)
    page.get_by_role("radio", name="Big Match").check()
    page.get_by_label("Tolerance").fill("1e-9")
    press(page, "Solve")

    expect(verdict(page)).to_have_text("Converged")
    expect(figure(page, "Value at the start")).to_have_text("5")
    expect(played(page, "play", "Row")).to_have_text(["stop 9.1%", "go on 90.9%"])
    expect(played(page, "play", "Column")).to_have_text(["left 50%", "right 50%"])
    lower, upper = map(float, cell(page, "play", "Value").locator("div").inner_text().split(" to "))
    assert 5 - 1e-6 < lower <= 5 <= upper < 5 + 1e-6
    settings = server.call("GET", "/v1/jobs")["items"][0]["settings"]
    assert (settings["tolerance"], settings["metrics_every"]) == (1e-9, 1)


def test_every_example_converges_from_the_keyboard_alone(server, page):
    for position, example in enumerate(server.call("GET", "/v1/examples")["items"]):
        page.goto(f"{server.url}/#/")
        expect(page.get_by_text(example["description"])).to_be_visible()
        for key in ["Tab", "Tab", *["ArrowDown"] * position, "Control+Enter"]:
            page.keyboard.press(key)
        expect(verdict(page)).to_have_text("Converged")
        expect(page.get_by_role("heading", level=1)).to_have_text(example["title"])


def test_an_example_can_be_edited(server, page):
    page.goto(f"{server.url}/#/?example=big-match")
    press(page, "View or edit this example")
    page.get_by_role("textbox", name="Discount").fill("0.5")
    press(page, "Solve")
    expect(figure(page, "Value at the start")).to_have_text("1")


def test_a_dropped_table_is_solved_under_its_file_name(server, page):
    page.goto(server.url)
    expect(page.get_by_role("radio", name="Soccer")).to_be_visible()
    files = page.evaluate_handle("new DataTransfer()")
    files.evaluate(
        "(files, text) => files.items.add(new File([text], 'duel.csv'))", ",guard,rest\nfeint,3,-1\nlunge,-2,1\n"
    )
    page.dispatch_event("main", "drop", {"dataTransfer": files})
    expect(page.get_by_text("Ready to solve")).to_be_visible()
    press(page, "Solve")
    expect(page.get_by_role("heading", level=1)).to_have_text("duel.csv")
    expect(page.locator('td[data-label="Row player"] li')).to_have_text(["feint 42.9%", "lunge 57.1%"])


FAULTY_STATE = {"name": "a]", "payoffs": [[1, 2]], "transitions": [["a]", "nowhere"]]}


@pytest.mark.parametrize(
    ("text", "culprit"),
    [
        (json.dumps({"discount": 0.5, "states": [FAULTY_STATE]}, indent=2), '"nowhere"'),
        ('{"payoffs": [[1, 2],\n [3, "four"]]}', '"four"'),
        ("[[1, 2],\n [3, oops]]", "o"),
        ("1,2\n3,oops\n5,6", "3,oops"),
    ],
)
def test_a_fault_is_shown_at_its_place_and_nothing_is_stored(server, page, text, culprit):
    paste(page, server, text)
    expect(page.locator(".faults mark")).to_have_text(culprit)
    page.locator(".faults button").click()
    editor = page.get_by_role("textbox", name="Game")
    assert editor.evaluate("box => box.value.slice(box.selectionStart, box.selectionEnd)") == culprit

    with page.expect_response("**/v1/games"):
        press(page, "Solve")
    assert server.call("GET", "/v1/games")["items"] == []


def test_a_bad_setting_is_shown_at_its_field_and_leaves_no_game_behind(server, page):
    paste(page, server, "[[1, 0], [0, 1]]")
    tolerance = page.get_by_label("Tolerance")
    tolerance.fill("-1")
    press(page, "Solve")
    expect(tolerance).to_be_focused()
    expect(tolerance).to_have_accessible_description("expected a number from 0, not -1")
    assert server.call("GET", "/v1/games")["items"] == []


def test_names_that_are_markup_stay_text_in_every_view(server, page):
    name, state = "<img src=x onerror=alert(1)>", "</td><script>alert(2)</script>"
    actions = ['<a href="//x">a</a>', '"><svg onload=alert(3)>']
    stage = {"name": state, "row_actions": actions, "column_actions": actions, "payoffs": [[1, 0], [0, 1]]}
    injected = page.locator("main :is(img, script, [onload], a[href='//x'])")

    paste(page, server, json.dumps({"name": name, "states": [stage], name: 1}))
    expect(page.locator(".faults code")).to_contain_text(name)
    expect(injected).to_have_count(0)

    page.get_by_role("textbox", name="Game").fill(json.dumps({"name": name, "states": [stage]}))
    press(page, "Solve")
    expect(played(page, state, "Row")).to_have_text([f"{action} 50%" for action in actions])
    expect(page).to_have_title(f"{name} · Saddlepoint")
    expect(injected).to_have_count(0)

    page.get_by_role("link", name="Evaluate").click()
    expect(page.locator(".sliders bdi")).to_have_text(actions)
    expect(injected).to_have_count(0)

    page.get_by_role("link", name="Jobs").click()
    expect(page.locator(".jobs tbody th a")).to_have_text(name)
    expect(injected).to_have_count(0)


def test_names_that_javascript_treats_specially_keep_their_order_and_values(server, page):
    names = ["10", "__proto__", "2", "#2", 'x,"3":', "1"]
    stage = {"row_actions": ["9", "1"], "column_actions": ["constructor"]}
    states = [stage | {"name": name, "payoffs": [[value], [-1]]} for value, name in enumerate(names)]
    page.goto(f"{server.url}/#/jobs/{server.solve(server.add_game({'states': states}), tolerance=1e-12)}")
    expect(state_names(page)).to_have_text(names)
    expect(page.locator('td[data-label^="Value"] b')).to_have_text([str(value) for value in range(len(names))])
    expect(played(page, "2", "Row")).to_have_text(["9 100%"])


def shown_number(text):
    return float(text.replace("\N{MINUS SIGN}", "-"))


def test_files_as_people_bring_them_give_what_the_service_gives(server, page):
    folder = ROOT / "tests/command/field"
    for case in json.loads((folder / "index.json").read_text()):
        flags = zip(case["flags"][::2], case["flags"][1::2], strict=True)
        parameters = dict(
            f"column.{text}".split("=") if flag == "--column" else (flag[2:], text) for flag, text in flags
        )
        reply = requests.post(
            f"{server.url}/v1/solve", params=parameters, data=(folder / case["file"]).read_bytes(), timeout=60
        )
        page.goto("about:blank")
        page.goto(f"{server.url}/#/?from=file")
        page.get_by_text("How to read a table").click()
        for name, text in parameters.items():
            control = page.locator(f'[name="{name}"]')
            control.select_option(text) if name in ("layout", "aggregate") else control.fill(text)
        page.locator("input[type=file]").set_input_files(folder / case["file"])
        if not reply.ok:
            expect(page.locator(".faults")).to_contain_text(reply.json()["errors"][0]["message"])
            continue
        expect(page.locator(".read-as")).to_contain_text(reply.json()["read_as"])
        press(page, "Solve")
        expect(verdict(page)).to_have_text("Converged")
        bounds = page.get_by_text(re.compile("^certified")).inner_text().removeprefix("certified ").split(" to ")
        lower, upper = map(shown_number, bounds)
        value = shown_number(figure(page, "Value at the start").inner_text())
        assert lower <= value <= upper, case["file"]
        assert value == pytest.approx(reply.json()["value"], rel=2e-6, abs=1e-9), case["file"]


def test_a_forbidden_action_cannot_be_given_to_the_opponent(server, page):
    game = {"players": {"column": "Thief"}, "payoffs": [[2, -1, "Infinity"], [-1, 1, "Infinity"]]}
    job = server.solve(server.add_game(game))
    page.goto(f"{server.url}/#/jobs/{job}")
    expect(page.locator(".states").get_by_role("columnheader", name="Thief (column)")).to_be_visible()
    page.goto(f"{server.url}/#/jobs/{job}/evaluate")
    expect(page.get_by_role("spinbutton", name="2 in 0, percent")).to_be_disabled()
    page.get_by_role("spinbutton", name="0 in 0, percent").fill("100")
    expect(figure(page, "The best response gets")).to_have_text("2")


def test_an_export_of_several_files_asks_for_a_property_and_shows_infinite_values(server, page):
    files = {"m.tra": "2 3 3\n0 0 0 1 wait\n0 1 1 1 go\n1 0 1 1\n", "m.lab": '0="init" 1="done"\n0: 0\n1: 1\n'}
    files |= {"m.srew": "2 1\n0 3\n", "m.trew": "2 3 0\n"}
    page.goto(f"{server.url}/#/?from=file")
    chosen = [{"name": name, "mimeType": "text/plain", "buffer": text.encode()} for name, text in files.items()]
    page.locator("input[type=file]").set_input_files(chosen)
    expect(page.get_by_text('the labels are "init", "done"')).to_be_visible()
    page.get_by_label("Property").fill('Rmax=?[F "done"]')
    expect(page.get_by_text("Ready to solve")).to_be_visible()
    press(page, "Solve")

    expect(verdict(page)).to_have_text("Converged")
    expect(figure(page, "Value at the start")).to_have_text("∞")
    page.get_by_role("link", name="Evaluate").click()
    expect(figure(page, "The best response gets")).to_have_text("∞")
    expect(figure(page, "Left on the table")).to_have_text("0")


def test_each_step_of_a_horizon_can_be_shown(server, page):
    page.goto(f"{server.url}/#/?example=inspection")
    press(page, "Solve")
    # With n days and one inspection left, the inspector uses it with chance 1 / (n + 1).
    expect(played(page, "1 inspection left", "Inspector")).to_have_text(["inspect 9.1%", "wait 90.9%"])
    page.get_by_role("spinbutton", name="Step").fill("7")
    expect(played(page, "1 inspection left", "Inspector")).to_have_text(["inspect 25%", "wait 75%"])
