"""The page, in headless Chromium."""

import math
import shutil

import pytest

import abstractgrammar as ag
from abstractgrammar.support.wording import counted
from formalisms.cfg import CFG

# Without these, Chromium tries to reach the network at every start.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
TRACE = ag.trace(ag.load("example:telescope"), "she saw the star with a telescope")


@pytest.fixture(scope="module")
def tab():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("the page is not tested, since chromium is not on PATH")
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        yield browser.new_page(viewport={"width": 1280, "height": 720})
        browser.close()


@pytest.fixture
def show(tab, tmp_path):
    """Opens markup as a local file. Any error or further request fails the test."""
    path, troubles = tmp_path / "trace.html", []
    listeners = {
        "pageerror": lambda error: troubles.append(error),
        "console": lambda message: troubles.append(message.text),
        "request": lambda request: request.url == path.as_uri() or troubles.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_page(markup):
        path.write_text(markup, "utf-8")
        tab.goto(path.as_uri())
        return tab

    yield open_page
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert troubles == []


def items(page, within):
    script = "found => found.map(item => item.title)"
    return page.eval_on_selector_all(f"{within} .item:not([hidden])", script)


def go_to(page, number):
    page.locator("#slider").fill(str(number))


def test_buttons_keys_and_slider(show):
    page, last = show(TRACE.to_html()), len(TRACE)
    for act, counter in [
        (lambda: page.click("#forward"), f"step 1 of {last}"),
        (lambda: page.keyboard.press("ArrowRight"), f"step 2 of {last}"),
        (lambda: page.keyboard.press("PageDown"), f"step 3 of {last}"),
        (lambda: page.click("#back"), f"step 2 of {last}"),
        (lambda: go_to(page, 20), f"step 20 of {last}"),
        (lambda: page.keyboard.press("ArrowLeft"), f"step 19 of {last}"),
        (lambda: page.keyboard.press("g"), f"step {TRACE.steps_to_goal} of {last}"),
        (lambda: page.keyboard.press("End"), "end"),
        (lambda: page.keyboard.press("ArrowRight"), "end"),
        (lambda: page.keyboard.press("Home"), "start"),
    ]:
        act()
        assert page.inner_text("#counter") == counter


def test_play_runs_to_the_end_and_can_be_paused(show):
    page = show(ag.trace(ag.loads("S -> 'a'"), "a").to_html())
    page.keyboard.press("Space")
    assert page.inner_text("#play") == "Pause"
    page.keyboard.press("Space")
    assert page.inner_text("#play") == "Play"
    page.select_option("#speed", label="fast")
    page.click("#play")
    page.wait_for_selector("#counter:text-is('end')")
    assert page.inner_text("#play") == "Play"


def test_inference_agenda_and_chart_agree_with_the_steps_in_either_direction(show):
    page, steps = show(TRACE.to_html()), list(TRACE)
    leaving = [str(item) for step in steps for item in step.charted]
    for number in (30, 45, 9, 1):
        go_to(page, number)
        step = steps[number - 1]
        chart = {str(item) for earlier in steps[: number - 1] for item in earlier.charted}
        derived = {str(earlier.conclusion) for earlier in steps[:number]}
        assert items(page, "#inference") == list(map(str, (*step.premises, step.conclusion)))
        assert step.rule in page.inner_text("#inference .rule")
        assert set(items(page, "#chart")) == chart
        assert items(page, "#agenda") == [item for item in leaving if item in derived - chart]


def test_no_item_spills_out_of_its_cell(show):
    page = show(TRACE.to_html())
    page.keyboard.press("End")
    page.keyboard.press("e")
    spills = "cells => cells.filter(cell => cell.scrollHeight > cell.clientHeight + 1).length"
    assert page.eval_on_selector_all("#chart .cell", spills) == 0


def test_discontinuous_ranges(show):
    trace = ag.trace(ag.load("example:crossing"), "a a b c c d", strategy="top-down")
    page = show(trace.to_html())
    go_to(page, next(s.number for s in trace if str(s.conclusion) == "[AC, (0, 2), (3, 5)]"))
    marked = "tokens => tokens.map(token => token.classList.contains('made'))"
    assert page.eval_on_selector_all(".token", marked) == [True, True, False, True, True, False]
    assert page.locator(".bar.made").count() == 2


def test_an_item_shows_its_derivations_and_scores_and_is_reached_by_keyboard(show):
    page = show(TRACE.to_html())
    page.keyboard.press("End")
    page.focus('#chart .item[title="[VP, 1, 7]"]')
    page.keyboard.press("Enter")
    low, high = (0.6 * 0.7 * 0.12 * 0.036 * weight for weight in (0.2, 0.3))
    assert page.locator("#details td").all_inner_texts() == [
        "true",
        "2",
        f"{high:.4g} (log {math.log(high):.4g})",
        f"{low + high:.4g} (log {math.log(low + high):.4g})",
    ]
    premises = set(items(page, "#details .premises"))
    assert premises == {"[VP → V NP •, 1, 7]", "[VP → VP PP •, 1, 7]"}
    page.locator("#details .jump").first.click()
    assert items(page, "#inference .conclusion") == ["[VP, 1, 7]"]
    page.keyboard.press("Escape")
    assert page.is_hidden("#details")


def test_trees_and_the_steps_of_one(show):
    page = show(TRACE.to_html())
    first = page.inner_html("#tree")
    page.select_option("#tree-choice", index=1)
    assert page.inner_html("#tree") != first
    page.keyboard.press("p")
    page.keyboard.press("End")
    assert set(items(page, "#chart")) == {str(step.conclusion) for step in TRACE.proof(2)}
    assert "proof 2" in page.inner_text("#notice")


def test_light_and_dark(show, tab):
    background = "getComputedStyle(document.body).backgroundColor"
    light = show(TRACE.to_html()).evaluate(background)
    tab.emulate_media(color_scheme="dark")
    page = show(TRACE.to_html())
    assert page.evaluate(background) != light
    page.keyboard.press("d")
    assert page.evaluate(background) == light
    tab.emulate_media(color_scheme="light")


def test_a_long_trace_says_what_it_leaves_out(show):
    trace = ag.trace(ag.loads("S -> S S | 'a'"), ["a"] * 31)
    page = show(trace.to_html())
    assert f"first 5,000 of {len(trace):,} steps" in page.inner_text("#notice")
    go_to(page, 5000)
    assert items(page, "#inference .conclusion") == [str(trace[4999].conclusion)]
    page.keyboard.press("End")
    assert "left out" in page.inner_text("#inference")


@pytest.mark.parametrize(
    ("rules", "sentence", "outcome", "tree"),
    [
        ([("S", [])], "", "accepted", "S"),
        ([("S", [ag.Terminal("a")])], "", "rejected", "No tree"),
        ([("S", [ag.Terminal("a")])], "a b", "rejected", "No tree"),
        ([("S", [ag.Terminal("a")]), ("S", ["S"], 0.5)], "a", "infinitely many", "S"),
        ([("S", [ag.Terminal("a")]), ("S", ["S"], 2.0)], "a", "infinitely many", "more than 1"),
        ([("S", [ag.Terminal("a")], 1e-300), ("S", ["S", "S"])], "a a a", "2 proofs", "S"),
    ],
)
def test_odd_cases(show, rules, sentence, outcome, tree):
    page = show(ag.trace(CFG(rules), sentence, strategy="top-down").to_html())
    page.keyboard.press("End")
    assert outcome in page.inner_text("#inference")
    assert tree in page.text_content("#tree")


def test_words_stay_text_and_a_notebook_gets_a_working_frame(show):
    words = ["</script><i>x</i>", "<!--", "&amp;", "$a_b$", "\\", "[red]", "\"'", "{{7*7}}"]
    trace = ag.trace(CFG([("</title><i>S", list(map(ag.Terminal, words)))]), words)
    frame = show(f"<meta charset='utf-8'>{trace._repr_html_()}").frame_locator("iframe")
    frame.locator("#goal").click()
    frame.locator("#inference .conclusion .item").click()
    assert frame.locator("#details .headline").inner_text() == "[</title><i>S, 0, 8]"
    shown = "tokens => tokens.map(token => token.childNodes[1].data)"
    assert frame.locator(".token").evaluate_all(shown) == words
    assert frame.locator("i").count() == 0


def test_the_page_names_no_address():
    assert "://" not in TRACE.to_html()


def test_the_chart_breaks_no_name(show):
    page = show(
        ag.trace(ag.load("example:relatives"), "Kim reads the book that Sam might like").to_html()
    )
    page.keyboard.press("End")
    script = "found => found.map(item => item.offsetHeight)"
    heights = page.eval_on_selector_all("#chart .constituent", script)
    assert max(heights) < 1.5 * min(heights)


def test_a_count_of_thousands_of_digits_is_exact():
    assert counted(10**5000, "proof") == f"100{',000' * 1666} proofs"


@pytest.mark.parametrize(
    ("system", "place", "expected"),
    [
        ("cky", "#chart", {"[NP, 0, 1]", "[VP, 1, 2]", "[S, 0, 2]"}),
        ("earley", "#chart .cell:last-child", {"[1, VP → 'slept' •, 2]", "[0, S' → S •, 2]"}),
        ("shift-reduce", "#chart .line:has(.rest:text-is('slept'))", {"['she' •, 1]", "[NP •, 1]"}),
    ],
)
def test_a_system_has_its_textbooks_chart(show, system, place, expected):
    trace = ag.trace(ag.load("example:telescope"), "she slept", system=system)
    page = show(trace.to_html())
    page.uncheck("#narrow")
    page.keyboard.press("End")
    assert expected <= set(items(page, place))
    assert set(items(page, "#chart")) == {str(step.conclusion) for step in trace}


def test_shift_reduce_opens_on_the_table_of_one_proof(show):
    trace = ag.trace(ag.load("example:telescope"), "she slept", system="shift-reduce")
    assert show(trace.to_html()).locator(".action:visible").all_inner_texts() == [
        *("shift", "reduce NP → 'she'", "shift", "reduce VP → 'slept'"),
        *("reduce S → NP VP", "accept"),
    ]


def test_cells_have_weights(show):
    page = show(TRACE.to_html())
    page.keyboard.press("End")
    shared = 0.6 * 0.7 * 0.12 * 0.036
    for choice, weight in ("Viterbi", 0.3), ("Inside", 0.5):
        page.select_option("#weights", choice)
        assert page.inner_text('#chart [title="[VP, 1, 7]"] .weight') == f"{shared * weight:.4g}"


def test_named_rules_come_first_and_edges_on_request(show):
    trace = ag.trace(ag.load("example:cooks"), "what the cooks cooked")
    page = show(trace.to_html())
    page.keyboard.press("g")
    assert page.inner_text("#counter") == "step 10 of 10"
    assert page.inner_text("#inference .rule") == "move1"
    page.select_option("#grain", "edges")
    page.click("#forward")
    assert page.inner_text("#counter") == f"step 1 of {len(trace)}"
