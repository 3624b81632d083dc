"""The page in headless Chromium. ABSTRACTGRAMMAR_PYODIDE names the folder of npm's pyodide."""

import base64
import json
import os
import shutil
import threading
import zlib
from pathlib import Path

import pytest

from abstractgrammar.playground.panes import PANES
from abstractgrammar.playground.server import listen
from abstractgrammar.playground.website import menu, website

FOLDER = os.environ.get("ABSTRACTGRAMMAR_PYODIDE")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(
    not (FOLDER and CHROMIUM), reason="needs chromium, and Pyodide in ABSTRACTGRAMMAR_PYODIDE"
)
api = pytest.importorskip("playwright.sync_api")
expect = api.expect

LAPTOP = {"width": 1366, "height": 768}
# No name resolves, so nothing but the loopback address can be reached.
FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]


@pytest.fixture(scope="module")
def opened():
    """The page after its first parse, and a list of its errors and of requests to elsewhere."""
    with listen(website(Path(FOLDER)), 0) as server, api.sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        context, troubles = browser.new_context(viewport=LAPTOP), []
        ours = (server.url, f"blob:{server.url}")
        context.on("request", lambda sent: sent.url.startswith(ours) or troubles.append(sent.url))
        page = context.new_page()
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("console", lambda said: said.type == "error" and troubles.append(said.text))
        expect.set_options(timeout=90_000)
        page.goto(server.url)
        expect(page.locator("#verdict")).to_have_text("accepted")
        yield page, troubles
        browser.close()
        server.shutdown()


@pytest.fixture
def page(opened):
    page, troubles = opened
    page.click("#trace-tab")
    page.select_option("#system-choice", "")
    page.click("#parse-tab")
    page.select_option("#open", "telescope")
    settle(page)
    yield page
    assert troubles == []


def settle(page):
    page.wait_for_timeout(300)
    expect(page.locator("#status")).to_have_text("Ready")


def test_trees_and_downloads(page):
    page.press("#next", "Enter")
    expect(page.locator("#tree-caption")).to_contain_text("Tree 2")
    for button, mark in ("#save-svg", "<svg"), ("#save-latex", r"\begin{forest}"):
        with page.expect_download() as download:
            page.click(button)
        assert mark in download.value.path().read_text("utf-8")
    page.fill("#sentence", "she saw the moon")
    expect(page.locator("#verdict")).to_have_text("rejected")
    expect(page.locator("#reason")).to_contain_text("moon")


def test_mistakes_systems_and_a_second_grammar(page):
    page.click("#comparison-tab")
    page.fill("#second", page.input_value("#grammar").replace("'slept'", "'woke'"))
    expect(page.locator("#comparison td button")).to_have_text(["she slept", "she woke"])
    page.click("#trace-tab")
    page.select_option("#system-choice", "earley")
    page.fill("#system", page.input_value("#system") + "broken [")
    expect(page.locator("#system-mistake")).to_contain_text("Line 11")
    page.fill("#grammar", "S -> A\nA -> 'a")
    expect(page.locator("#grammar-mistake")).to_contain_text("Line 2")
    expect(page.locator("#grammar-editor .mark")).to_be_visible()


def test_words_and_categories_stay_text(page):
    word = "</script><img/src=x/onerror=alert(1)>"
    page.fill("#grammar", f"S -> '{word}'")
    page.fill("#sentence", word)
    settle(page)
    expect(page.locator("#picture")).to_contain_text(word[:20])
    page.click("#trace-tab")
    expect(page.frame_locator("#steps iframe").locator("#sentence")).to_contain_text(word[:20])
    assert [frame.locator("img").count() for frame in page.frames] == [0, 0]


def test_it_fits_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    for pane in PANES:
        page.click(f"#{pane.name}-tab")
        settle(page)
        assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.set_viewport_size(LAPTOP)


def test_a_laptop_shows_the_grammar_and_all_of_earleys_chart_and_a_link_keeps_the_step(page):
    page.click("#trace-tab")
    page.select_option("#system-choice", "earley")
    settle(page)
    frame = page.frame_locator("#steps iframe")
    frame.locator("#last").click()
    expect(page.locator("#grammar-editor .field")).to_be_in_viewport(ratio=0.99)
    expect(frame.locator("#chart .goal")).to_be_in_viewport(ratio=0.9)
    frame.locator("#slider").fill("17")
    settle(page)
    page.click("#share")
    expect(page.locator("#link")).to_be_visible()
    link = page.input_value("#link")
    frame.locator("#first").click()
    page.goto(link)
    expect(frame.locator("#counter")).to_have_text("step 17 of 68")


def test_next_words_and_a_chart_to_fill_in(page):
    page.fill("#sentence", "she")
    page.click("#next-words button:text-is('slept')")
    expect(page.locator("#sentence")).to_have_value("she slept ")
    page.click("#practice-tab")
    page.select_option("#system-choice", "cky")
    expect(page.locator("#cells textarea")).to_have_count(3)
    page.fill("[name='triangle 0 1']", "NP V")
    expect(page.locator("#marks")).to_have_text("1 right, 1 not derivable, 2 missing")
    expect(page.locator("[name='triangle 0 1']")).to_be_focused()
    page.check("#showsMissing")
    page.locator(".missing").last.click()
    expect(page.locator("#hint")).to_contain_text("[NP, 0, 1] and [VP, 1, 2]")


def test_colours_and_the_card(page):
    page.select_option("#open", "cooks")
    expect(page.locator("#grammar-editor .token-word").first).to_have_text("cooked")
    lines = page.locator("#grammar-editor .colours > div").all_text_contents()
    assert lines == page.input_value("#grammar").split("\n")
    page.click("[data-card-of=grammar]")
    expect(page.locator(".card:visible")).to_contain_text("+wh attracts")
    page.keyboard.press("Escape")


def test_every_example(page):
    page.click("#trace-tab")
    for example in sorted(menu(), key=lambda each: each["state"]["source"]):
        page.select_option("#open", example["name"])
        settle(page)
        shown = page.inner_text("#verdict"), page.locator("#picture svg, #steps iframe").count()
        assert shown == ("accepted", 2), page.inner_text("main")


def test_python_in_a_link_waits_and_can_be_stopped(page):
    page.click("#python-tab")
    page.fill("#python", "import numpy")
    page.click("#run")
    expect(page.locator("#parse-notes")).to_contain_text("NumPy, which is not in this copy")
    endless = "while True: pass"
    page.fill("#python", endless)
    expect(page.locator("#status")).to_have_text("Working…")
    page.keyboard.press("Escape")
    expect(page.locator("#status")).to_have_text("Stopped")
    page.click("#share")
    expect(page.locator("#link")).to_be_visible()
    link = page.input_value("#link")

    page.fill("#python", "mine = 1")
    page.reload()
    expect(page.locator("#python")).to_have_value("mine = 1")
    page.goto(link[:-9])
    expect(page.locator("#notice")).to_contain_text("damaged")
    page.goto(link)
    expect(page.locator("#python")).to_have_value(endless)
    settle(page)
    expect(page.locator("#parse-notes")).to_contain_text("has not been run")
    page.select_option("#open", page.locator("[value^='draft:']").first.get_attribute("value"))
    expect(page.locator("#python")).to_have_value("mine = 1")


def test_a_released_link_opens(page):
    fragment = (Path(__file__).parents[1] / "released/1439b7d/playground.link").read_text().strip()
    page.goto(page.url.partition("#")[0] + fragment)
    expect(page.locator("#grammar")).to_have_value("S -> 'a' S 'b' | 'a' 'b'\n")
    settle(page)
    expect(page.locator("#verdict")).to_have_text("accepted")


def test_a_suite_and_ambiguity(page):
    page.click("#tests-tab")
    page.fill("#suite", "she slept\n*she saw the star\nslept she")
    expect(page.locator("#tests-blocks > .judged")).to_have_text("1 of 3 tests passed.")
    page.click("#ambiguity-tab")
    expect(page.locator("#ambiguity-blocks svg")).to_have_count(2)
    page.fill("#grammar", "S -> 'a' S | 'b'")
    expect(page.locator("#ambiguity-blocks")).to_contain_text("unambiguous")


def test_a_teacher_makes_a_link_and_a_student_answers(page):
    page.fill("#grammar", "Secret -> 'a' Secret 'b' | 'a' 'b'")
    page.click("#comparison-tab")  # which may copy the grammar
    page.click("#exercise-tab")
    page.fill("#task", "Write <b>n</b> a's, then n b's.")
    page.check("#demandsNoAmbiguity")
    expect(page.locator("#secrecy")).to_contain_text("cannot keep your grammar secret")
    expect(page.locator("#exercise-blocks")).to_contain_text("proved to be unambiguous")
    settle(page)
    page.click("#share-exercise")
    expect(page.locator("#link")).to_be_visible()

    page.goto(page.input_value("#link"))
    expect(page.locator("#task-text")).to_have_text("Write <b>n</b> a's, then n b's.")
    expect(page.locator("#exercise-blocks")).to_contain_text("Type your answer")
    shown = page.locator("textarea").evaluate_all("all => all.map(each => each.value)")
    assert "Secret" not in page.inner_text("body") + "".join(shown)
    page.fill("#grammar", "S -> 'a' S | 'a' 'b'")
    expect(page.locator("#exercise-blocks")).to_contain_text('accepts "a a b"')
    page.click("#parse-tab")
    page.fill("#grammar", "S -> 'a' T\nT -> S 'b' | 'b'")
    expect(page.locator("#task-verdict")).to_contain_text("passed")
    page.click("#close-task")
    expect(page.locator("#task-panel")).to_be_hidden()


def test_a_link_from_before_exercises_opens(page):
    old = json.dumps({"source": "grammar", "grammar": "S -> 'old'", "sentence": "old"})
    packed = base64.urlsafe_b64encode(zlib.compress(old.encode())).decode().rstrip("=")
    page.select_option("#open", "exercise:anbn")
    page.goto(f"{page.url}#v1.{packed}")
    expect(page.locator("#picture")).to_contain_text("old")
    expect(page.locator("#task-panel")).to_be_hidden()
