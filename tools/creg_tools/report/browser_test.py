"""report.html in Chromium, as a file and without a network."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from creg_tools.report import testing
from creg_tools.report.command import main
from creg_tools.report.testing import AWKWARD_NAMES, run, study


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as driver:
        started = driver.chromium.launch(executable_path=shutil.which("chromium"))
        yield started
        started.close()


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    speeds = {"A": 1000, AWKWARD_NAMES[0]: 4000}
    runs = [run(name, qps, dataset=data) for name, qps in speeds.items() for data in "xy"]
    testing.write(folder, testing.document(study(runs)))
    assert main([str(folder)]) == 0
    # Alone in a folder, as when it has been mailed.
    return shutil.copy(folder / "report.html", tmp_path_factory.mktemp("alone") / "r.html").as_uri()


@pytest.fixture(params=[(1280, 720), (390, 800)], ids=["desktop", "phone"])
def page(browser, address, request):
    width, height = request.param
    with browser.new_context(viewport={"width": width, "height": height}, offline=True) as context:
        page = context.new_page()
        events = []
        page.on("request", lambda asked: events.append(asked.url))
        page.on("pageerror", events.append)
        page.goto(address)
        yield page
        assert events == [address]


def test_it_opens_with_the_picture(page):
    panel = page.locator("figure .panels svg").first.bounding_box()
    assert panel["y"] + panel["height"] / 2 < page.viewport_size["height"]
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def test_a_reader_can_hide_a_curve_and_bring_it_back(page):
    figure = page.locator("figure").first
    shown = figure.locator(".panels").screenshot()
    parts = figure.locator('[data-curve="1"]:visible').count()
    assert parts > 0
    box = figure.get_by_label(AWKWARD_NAMES[0])
    box.uncheck()
    expect(figure.locator('[data-curve="1"]:visible')).to_have_count(0)
    expect(figure.locator('.point[data-curve="0"]:visible')).to_have_count(2 * 4)
    assert figure.locator(".panels").screenshot() != shown
    box.check()
    expect(figure.locator('[data-curve="1"]:visible')).to_have_count(parts)


def test_pointing_at_a_marker_shows_its_setting(page):
    tooltip = page.locator("#tooltip")
    expect(tooltip).to_be_hidden()
    page.locator('.point[data-curve="1"]').first.hover()
    expect(tooltip).to_contain_text(f"{AWKWARD_NAMES[0]}: eps = 0.1")
    expect(tooltip).to_be_in_viewport(ratio=1)
