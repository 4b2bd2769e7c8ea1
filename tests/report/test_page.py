"""The page, in a real browser."""

import io
import re
import shutil
import sys

import pytest

import zetastein as zs
from tests.support import DRAWN_ZETA, ideal, unwarned

NAME = '<img src=x onerror=alert(1)> & "quotes" ' + "long" * 30
COLUMN = "<b>size</b>"


@pytest.fixture(scope="module")
def found():
    file = io.StringIO("\n".join([COLUMN, "0", *map(str, ideal(zs.Lerch(2.3, v=1), 20_000))]))
    file.name = NAME
    with unwarned():
        return zs.report(zs.read_counts(file))


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        pytest.skip("Install Debian's chromium to test the page in a browser.")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        running = driver.chromium.launch(executable_path=program)
        yield running
        running.close()


@pytest.mark.parametrize(("width", "media"), [(360, "screen"), (1200, "screen"), (700, "print")])
def test_the_page_loads_nothing_fits_its_width_and_keeps_text_as_text(
    found, browser, tmp_path, width, media
):
    file = tmp_path / "report.html"
    file.write_text(found.to_html(), encoding="utf-8")
    page, loaded = browser.new_page(viewport={"width": width, "height": 800}), []
    page.on("request", lambda request: loaded.append(request.url))
    page.emulate_media(media=media)
    page.goto(file.as_uri())
    assert [url for url in loaded if not url.startswith("data:")] == [file.as_uri()]
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    words, _, works = found.paragraph.partition(" References: ")
    assert page.inner_text(".answer") == found.answer and words in page.inner_text("body")
    assert page.locator("li").all_inner_texts() == [f"{w}." for w in works[:-1].split("; ")]
    assert (
        NAME in page.inner_text("h1")
        and COLUMN in page.inner_text("dl")
        and not page.query_selector("b")
    )
    pictures = page.eval_on_selector_all(
        "img", "all => all.map(i => [i.naturalWidth, i.width, i.alt.length])"
    )
    assert len(pictures) == 2 and all(
        own > 0 and shown > 300 and words > 100 for own, shown, words in pictures
    )


def test_a_notebook_shows_the_same_and_opens_no_figure(found):
    pyplot = zs.plotting.style.pyplot()
    before = pyplot.get_fignums()
    assert found._repr_html_() in found.to_html() and pyplot.get_fignums() == before


def test_without_matplotlib_the_page_says_why_it_has_no_pictures(found, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.style", None)
    assert "There are no pictures. This needs matplotlib" in found.to_html()


def test_a_table_has_headings_for_its_first_row_and_column_alone():
    page = zs.ZetaRange().fit(DRAWN_ZETA).summary()._repr_html_()
    rows = [re.findall("<(t[hd]) ", row) for row in re.findall("<tr>.*</tr>", page)]
    assert rows[:2] == [["th"] * 5, ["th", *["td"] * 4]] and rows[-1] == ["th", "td"]


def test_the_title_has_the_files_name_and_not_its_path(save):
    page = zs.report(zs.read_counts(save("1\n1\n2\n7\n", "sizes.txt"))).to_html()
    assert "<title>Do the counts in sizes.txt follow a power law?</title>" in page
