"""An analyst's path, from a spreadsheet to an answer, its reasons and a variant."""

import io
import json

import openpyxl
from harness import BIG_MATCH
from playwright.sync_api import expect
from screen import download, figure, look, press, state_names, verdict

# Under "saved" the game is [[2, -1], [-1, 1], [-2, -2]]: its value is 1/5, and both players mix 2/5 and 3/5.
LINES = [
    ["measure", "threat", "hours", "saved"],
    ["patrol", "north", 12, 2],
    ["patrol", "south", 15, -1],
    ["camera", "north", 3, -1],
    ["camera", "south", 4, 1],
    ["=fence", "north", 7, -2],
    ["=fence", "south", 9, -2],
]


def spreadsheet():
    workbook = openpyxl.Workbook()
    for line in LINES:
        workbook.active.append(line)
    for name in workbook.active["A"]:
        name.data_type = "s"
    content = io.BytesIO()
    workbook.save(content)
    return {"name": "sites.xlsx", "mimeType": "application/octet-stream", "buffer": content.getvalue()}


def card(page, name):
    return page.get_by_label(name, exact=True)


def test_an_analyst_settles_a_spreadsheet_and_tries_a_change(server, page):
    page.goto(f"{server.url}/#/?from=file")
    page.locator("input[type=file]").set_input_files(spreadsheet())
    expect(card(page, "The file's first lines")).to_contain_text("patrol")
    look(page, "1-unclear")
    for column, role in {1: "row_action", 2: "column_action", 4: "payoff"}.items():
        page.get_by_label(f"Role of column {column}").select_option(role)
    expect(card(page, "The first payoffs, as they were read").locator("tbody td")).to_have_text(
        ["2", "−1", "−1", "1", "−2", "−2"]
    )
    expect(page.get_by_text("Read as:")).to_contain_text("3 by 2")
    look(page, "2-settled")

    press(page, "Solve")
    expect(figure(page, "Value at the start")).to_have_text("0.2")
    expect(card(page, "Answer").get_by_role("listitem")).to_have_text(
        ["patrol 40%", "camera 60%", "north 40%", "south 60%"]
    )
    expect(page.locator(".guarantee")).to_contain_text("keeps the expected payoff at least 0.19999")
    expect(page.locator(".heat tbody .cost")).to_have_text(["cost 0", "cost 0", "cost 2.2"])
    expect(card(page, "Which payoffs matter").locator("tbody tr").first).to_have_text("camerasouth10.36")
    press(page, "Play 1,000 runs")
    expect(page.get_by_role("row", name="The lowest run")).to_contain_text("−1")
    look(page, "3-answer")

    page.get_by_role("radio", name="What if").check()
    page.get_by_label("Payoff of patrol against north").fill("5")
    look(page, "4-what-if")
    page.keyboard.press("Enter")
    expect(card(page, "Before").locator(".figure")).to_have_text("0.2")
    expect(card(page, "After the change").locator(".figure")).to_have_text("0.5")
    expect(card(page, "After the change").get_by_role("listitem").first).to_have_text("patrol 25%")
    expect(page.get_by_role("heading", level=1)).to_have_text("sites.xlsx, if patrol against north pays 5")
    look(page, "5-compared")

    result = openpyxl.load_workbook(io.BytesIO(download(page, "Result as Excel")))
    assert result.sheetnames == ["Summary", "Policies", "Values"]
    assert abs(result["Values"]["B2"].value - 0.5) < 1e-5
    assert (result["Policies"]["C4"].value, result["Policies"]["C4"].data_type) == ("=fence", "s")


def test_an_action_is_forbidden_in_a_state_that_is_opened_by_keyboard(server, page):
    page.goto(f"{server.url}/#/jobs/{server.solve(server.add_game(BIG_MATCH))}")
    expect(page.locator(".states tbody th .small")).to_have_text(["5.5 expected visits", "2.25 expected visits"])
    page.locator(".states").get_by_role("button", name="won").press("Enter")
    expect(page.get_by_role("heading", name="Why these actions in won")).to_be_focused()
    page.locator(".states").get_by_role("button", name="play").press("Enter")
    expect(page.locator(".heat tbody td")).to_have_text(["10", "0", "4.5", "5.5"])

    page.get_by_role("radio", name="Read").press("ArrowRight")
    page.get_by_role("checkbox", name="Forbid right").press("Space")
    page.get_by_role("button", name="Solve the variant").press("Enter")
    expect(card(page, "After the change").locator(".figure")).to_have_text("10")
    expect(page.locator(".heat thead .cost")).to_have_text(["cost 0", "forbidden"])


def test_a_large_stage_is_paged_with_the_likeliest_actions_first(server, page):
    # Each action is played in inverse proportion to its payoff.
    diagonal = [[(25 - row) * (row == column) for column in range(25)] for row in range(25)]
    page.goto(f"{server.url}/#/jobs/{server.solve(server.add_game(json.dumps(diagonal).encode()))}")
    actions = page.locator(".heat tbody th bdi")
    expect(actions).to_have_text([str(action) for action in range(24, 14, -1)])
    press(page, "Next rows")
    expect(actions.first).to_have_text("14")


def test_each_template_is_solved(server, page):
    for template, states in {"a payoff matrix": ["0"], "a game with states": ["safe", "breached"]}.items():
        page.goto(f"{server.url}/#/?from=file")
        with page.expect_download() as saved:
            press(page, template)
        page.locator("input[type=file]").set_input_files(saved.value.path())
        expect(page.locator(".notice.good")).to_contain_text("Ready to solve")
        press(page, "Solve")
        expect(verdict(page)).to_have_text("Converged")
        expect(state_names(page)).to_have_text(states)
