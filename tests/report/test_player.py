"""What the browser draws, beside schools.h5 and truth.nc."""

import shutil

import h5py
import numpy as np
import pytest
from scipy.spatial import KDTree

import schoolsim
from schoolsim.batch.folder import RunFolder
from schoolsim.models.schools.truth import film
from tests.builders import write
from tests.report.browser import visit

SETTINGS = {"time": {"first_year": 1989, "last_year": 1992, "run_in_years": 8}, "output.schools": True}
MONTH = 30
SPY = """
window.drawn = [];
for (const name of ["arc", "fillRect", "strokeRect", "moveTo"]) {
  const original = CanvasRenderingContext2D.prototype[name];
  CanvasRenderingContext2D.prototype[name] = function (...values) {
    window.drawn.push([name, values, name === "moveTo" ? this.strokeStyle : this.fillStyle]);
    original.apply(this, values);
  };
}
"""


@pytest.fixture(scope="module", params=[{}, {"growth.vigour_sd": 0.1}], ids=["alike", "vigour"])
def run(request, tmp_path_factory):
    return schoolsim.run(schoolsim.load_scenario("wcpo-5", SETTINGS | request.param), tmp_path_factory.mktemp("map"))


@pytest.fixture
def page(browser, run):
    page, requests, complaints = visit(browser, run / "report.html", SPY)
    yield page
    assert (requests, complaints) == ([], [])
    page.close()


def drawn(page, name, month=MONTH):
    page.evaluate("window.drawn = []")
    page.get_by_label("Month", exact=True).fill(str(month))
    calls = page.evaluate("name => window.drawn.filter(one => one[0] === name)", name)
    return np.array([call[1] for call in calls]), [call[2] for call in calls]


def test_each_ball_is_a_school_of_that_month_with_its_age_and_size(page, run):
    balls, colours = drawn(page, "arc")
    with h5py.File(run / "r0001/schools.h5") as file:
        now = file["tracks/month"][:] == MONTH
        true = {name: values[:][now] for name, values in file["tracks"].items()}
    place = np.c_[true["lon"] - 110, true["lat"] + 40] / 5
    tonnes = (true["males"] + true["females"]) * true["length"].astype(float) ** 3
    age = np.unique(colours, return_index=True, return_inverse=True)
    age = np.argsort(np.argsort(age[1]))[age[2]]  # they are drawn from the youngest on
    distance, school = KDTree(np.c_[place, MONTH - true["birth_month"]]).query(np.c_[balls[:, :2], age])
    assert len(balls) > 900 and distance.max() < np.hypot(20, 16) / 254 / 2 + 1e-4
    seen = balls[:, 2] > balls[:, 2].min()
    assert np.median(abs(np.log(ratio := balls[seen, 2] ** 3 / tonnes[school[seen]]) - np.median(np.log(ratio)))) < 0.05


def test_the_sea_and_the_biomass_are_that_months(page, run):
    truth = RunFolder(run).truth(1)
    with h5py.File(run / "r0001/schools.h5") as file:
        sst, density = file["fields/sst"][:], file["fields/biomass"][:] / np.cos(np.radians(truth.cell_lat.values))
    shares = {
        "sst": (sst - sst.min()) / np.ptp(sst),
        "density": (1 + np.log10(density.clip(1e-9) / density.max()) / 3).clip(0),
    }
    for sea, share in shares.items():
        page.select_option("[name=sea]", sea)
        cells, colours = (one[1:] for one in drawn(page, "fillRect"))
        np.testing.assert_allclose(5 * cells[:, :2] + [112.5, -37.5], np.c_[truth.cell_lon, truth.cell_lat])
        green = [int(colour[3:5], 16) for colour in colours]
        np.testing.assert_allclose(np.interp(green, [18, 52, 96, 148], np.linspace(0, 1, 4)), share[MONTH], atol=0.008)
    date, tonnes = page.inner_text("output").removesuffix(" t of fish").split(": ")
    assert date == "July 1991"
    assert float(tonnes.replace(",", "")) == pytest.approx(truth.biomass.sel(time="1991-07-01").sum(), abs=1)


def test_effort_and_recaptures_are_where_the_truth_has_them(page, run):
    truth = RunFolder(run).truth(1)
    marks, colours = drawn(page, "moveTo")
    marks = marks[np.equal(colours, "#ff5ce1")].reshape(-1, 2, 2)
    crosses = marks[np.ptp(marks[..., 1], axis=1) > 1.5 * np.ptp(marks[..., 1], axis=1).min()]
    middles = np.c_[crosses[:, 0, 0] + np.ptp(crosses[..., 1], axis=1) / 2, crosses[..., 1].mean(axis=1)]
    caught = truth.isel(caught_tag=truth.caught_tag_month == MONTH)
    true = KDTree(np.c_[caught.caught_tag_lon - 110, caught.caught_tag_lat + 40] / 5)
    assert len(middles) and true.query(middles)[0].max() < 0.051

    page.select_option("[name=effort]", "Purse seine")
    squares = np.concatenate([drawn(page, "strokeRect", month)[0] for month in range(48)])
    cell = KDTree(np.c_[truth.cell_lon - 110, truth.cell_lat + 40] / 5).query(squares[:, :2] + squares[:, 2:] / 2)[1]
    area, effort = np.bincount(cell, squares[:, 2] ** 2, 250), truth.cell_effort[truth.fishery_gear == "purse_seine"]
    np.testing.assert_allclose(area / area.sum(), effort.sum("fishery") / effort.sum(), rtol=0.02, atol=2e-4)


def test_it_plays_and_steps_by_keyboard(page):
    page.get_by_role("button", name="Play").press("Enter")
    page.locator("output", has_text="1990").wait_for()
    page.keyboard.press("Space")
    assert page.inner_text("#player button") == "Play"
    for key in ("Tab", "Home", "ArrowRight"):
        page.keyboard.press(key)
    assert page.inner_text("output").startswith("February 1989")


def test_a_notebook_shows_it(browser, run, tmp_path):
    (tmp_path / "cell.html").write_text(schoolsim.watch(run)._repr_html_(), encoding="utf-8")
    page, requests, complaints = visit(browser, tmp_path / "cell.html")
    assert page.frame_locator("iframe").locator("output").inner_text().startswith("January 1989")
    assert (requests, complaints) == ([], [])


def test_it_is_small_and_a_large_ocean_skips_months(monkeypatch):
    assert len(schoolsim.watch("wcpo-5").html) < 3e6
    monkeypatch.setattr(film, "MOST_CELL_VALUES", 20_000)
    assert '"months": [0, 6, 12,' in schoolsim.watch(schoolsim.load_scenario("wcpo-5", SETTINGS)).html
    with pytest.raises(schoolsim.InputError, match="no schools to watch"):
        schoolsim.watch("atlantic-bigeye")


def test_a_run_that_cannot_be_replayed_says_so_and_shows_no_other_stock(tmp_path):
    soi = write(tmp_path / "soi.csv", "1989" + " 1.5" * 12)
    settings = {"time": {"first_year": 1989, "last_year": 1989, "run_in_years": 8}, "inputs.soi": soi}
    folder = schoolsim.run(schoolsim.load_scenario("wcpo-2", settings), tmp_path / "run", report=False)
    other = schoolsim.run(schoolsim.load_scenario("wcpo-2", settings | {"seed": 2}), tmp_path / "other", report=False)
    shutil.copy(other / "r0001/truth.nc", folder / "r0001")
    assert "The replay gives another stock" in schoolsim.write_report(folder).read_text(encoding="utf-8")
    (tmp_path / "soi.csv").unlink()
    assert "There is no map" in schoolsim.write_report(other).read_text(encoding="utf-8")
