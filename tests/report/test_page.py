import base64
import re
from xml.etree import ElementTree

import numpy as np

from schoolsim.report import reading
from schoolsim.report.page import write_report
from tests.report.browser import visit
from tests.report.folders import AWKWARD_NAMES, folder_of, two_stocks


def test_chromium_shows_the_page_with_no_request_and_no_error(browser, full_report):
    page, requests, complaints = visit(browser, full_report)
    shown = page.evaluate("[...document.images].map(image => image.naturalWidth > 0 && image.alt.length > 0)")
    assert shown == [True] * 15
    assert page.inner_text("h1") == "<b>bold</b>"
    assert [page.locator(tag).count() for tag in ("script", "b", "i")] == [2, 0, 0]
    assert (requests, complaints) == ([], [])


def test_the_browser_check_notices_a_page_that_is_not_self_contained(browser, tmp_path):
    (tmp_path / "page.html").write_text('<img src="missing.png">')
    _, requests, complaints = visit(browser, tmp_path / "page.html")
    assert requests == [(tmp_path / "missing.png").as_uri()]
    assert complaints


def test_the_header_says_where_the_run_came_from(full_report):
    page = full_report.read_text(encoding="utf-8")
    assert "Seed 1; 2 realisations." in page
    assert "Sea surface temperature</th><td>the stand-in, not real data" in page
    assert "Dropped 3 rows of &lt;i&gt;effort.csv&lt;/i&gt;." in page
    assert "only the first" not in page
    assert full_report.stat().st_size < 3e6


def test_names_reach_the_figures_as_text(full_report):
    image = re.search(r'id="catch".*?base64,([^"]+)', full_report.read_text(encoding="utf-8"), re.DOTALL)[1]
    words = set(ElementTree.fromstring(base64.b64decode(image)).itertext())
    assert {"<script>aler…')</script>", *AWKWARD_NAMES[1:]} <= words


def test_only_the_first_realisations_are_read_and_the_page_says_so(tmp_path):
    folder = folder_of(tmp_path, [two_stocks()] * reading.MOST_REALISATIONS)
    folder.realisation(51).mkdir()  # empty, so reading it would fail
    page = write_report(folder).read_text(encoding="utf-8")
    assert "51 realisations" in page
    assert "only the first 50" in page


def test_the_page_opens_with_the_stocks_status_and_fits_a_phone(browser, full_run, full_report):
    page = visit(browser, full_report, width=360)[0]
    biomass = np.median([full_run.truth(number).b_over_b_msy[-4:].mean() for number in (1, 2)])
    assert f"not overfished (B / Bmsy is {biomass:.2f})" in page.inner_text("main > p")
    assert page.locator("main > figure").get_attribute("id") == "key_truths"
    assert page.evaluate("document.documentElement.scrollWidth") == 360
