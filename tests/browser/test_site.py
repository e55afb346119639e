import re

import numpy as np
import pytest
from playwright.sync_api import expect

import chromium
import hamlib as hl
from support import ROOT

PHONE = {"width": 390, "height": 800}
SPACE = hl.HammingSpace(40, 4)
CHAPTERS = [name for name in chromium.PAGES if (ROOT / "book" / f"{name}.ipynb").exists()]


@pytest.mark.parametrize("name", chromium.PAGES)
def test_page_on_a_phone(visit, name):
    assert (chromium.SITE / "book" / f"{name}.html").stat().st_size < 1_500_000
    page = visit(name, viewport=PHONE)
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0)
    expect(page.locator("mjx-merror, article img:not([alt]), article img[alt='']")).to_have_count(0)
    prose = page.locator("article p").all_inner_texts()
    assert not [text for text in prose if re.search(r"\$|\\[a-z(]|:::|\{cite|\{ref", text)]
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


@pytest.mark.parametrize("name", CHAPTERS)
def test_every_slider_moves_its_picture_by_keyboard_from_disk(visit, name):
    explorers = visit(name, base=chromium.SITE.as_uri()).locator(".hl-live").all()
    assert explorers
    for explorer in explorers:
        picture, axes = explorer.locator(".hl-frame"), explorer.locator(".hl-area i")
        marks = "marks => marks.map(mark => mark.outerHTML)"
        shapes = "frame => [...frame.querySelectorAll('g, .hl-letters')].map(g => g.innerHTML)"
        for control in explorer.locator("label").all():
            slider, value = control.locator("input"), control.locator("output")
            at_end = slider.input_value() == slider.get_attribute("max")
            keys = ["ArrowLeft", "ArrowRight"] if at_end else ["ArrowRight", "ArrowLeft"]
            drawn, shown, ticks = (
                picture.evaluate(shapes),
                value.inner_text(),
                axes.evaluate_all(marks),
            )
            slider.press(keys[0])
            assert picture.evaluate(shapes) != drawn, control.inner_text()
            assert value.inner_text() != shown
            assert axes.evaluate_all(marks) == ticks
            slider.press(keys[1])
            assert picture.evaluate(shapes) == drawn


def move(explorer, **positions):
    for name, position in positions.items():
        explorer.locator(f"input[name={name}]").fill(str(position))


def assert_shows(explorer, law, n):
    expect(explorer.locator(".hl-note")).to_contain_text(f"beneficial {float(sum(law[:n])):.3g},")
    heights = np.zeros(41)
    for path in explorer.locator("path").all():
        for x, top in re.findall(r"M(\d+) 0V(\d+)", path.get_attribute("d")):
            heights[int(int(x) * 41 / 1000)] = int(top) / 1000
    np.testing.assert_allclose(heights, np.array(law, float), atol=0.000501)


def test_theorem_1_shows_hamlibs_values_on_the_first_screen(visit):
    explorer = visit("index", viewport={"width": 1280, "height": 720}).locator(".hl-live")
    expect(explorer.locator("svg")).to_be_in_viewport(ratio=1)
    for n, r in [(0, 0), (5, 9), (33, 40), (40, 17)]:
        move(explorer, n=n, r=r)
        assert_shows(explorer, hl.exact.mutation_pmf(SPACE, n, r), n)


def test_theorem_2_shows_hamlibs_values_or_why_it_cannot(visit):
    explorer = visit("3-3-crossover-probability").locator(".hl-live")
    move(explorer, n=3, k=5, h=6, r=2)  # the positions are five apart
    assert explorer.locator("output").all_inner_texts() == ["15", "25", "30", "10"]
    assert_shows(explorer, hl.exact.crossover_pmf(SPACE, 15, 25, 30, 10), 15)
    move(explorer, h=1)
    expect(explorer).to_contain_text("h must be at least |n - k| = 10")
    expect(explorer.locator("svg")).to_have_count(0)


def test_the_default_view_shows_without_scripts_and_in_print(visit):
    scriptless, printed = visit("index", java_script_enabled=False), visit("index")
    move(printed, n=3)
    printed.emulate_media(media="print")
    for page in (scriptless, printed):
        expect(page.locator(".hl-default svg")).to_be_visible()
        expect(page.locator(".hl-default")).to_contain_text("n = 26")
        expect(page.locator(".hl-live")).to_be_hidden()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_verdicts_are_as_legible_as_the_prose(visit, scheme):
    page = visit("2-1-hamming-space", color_scheme=scheme)
    prose = page.locator("article p").first.evaluate("p => getComputedStyle(p).color")
    expect(page.locator(".hl-holds").first).to_have_css("color", prose)


def test_search(visit):
    page = visit("index")
    page.locator(".search-button-field:visible").click()
    page.keyboard.type("equator\n")
    expect(page.locator("#search-results a", has_text="2.1 Mutation").first).to_be_visible()


def test_the_phone_menu(visit):
    page = visit("index", viewport=PHONE)
    page.locator(".primary-toggle:visible").click()
    page.locator("nav a:visible", has_text="Corrections").click()
    expect(page.locator("article h1")).to_contain_text("Corrections")
