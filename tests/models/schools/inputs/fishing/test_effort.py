import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.fishing.effort import load_effort, normalise
from schoolsim.models.schools.inputs.grid.files import load_grid
from schoolsim.models.schools.inputs.ready import Effort
from schoolsim.models.schools.settings.fisheries import Fishery
from schoolsim.tables.files import fingerprint
from tests.builders import LONGLINE_HEADER, PLAIN_HEADER, SEINE_HEADER, every_month, fishery, scenario, write


def load(*arguments, **settings):
    made = scenario(*arguments, **settings)
    return load_effort(made, load_grid(made.grid))


def test_longline_shares_one_mean_and_other_gears_have_their_own():
    fisheries = [Fishery(**fishery(gear)) for gear in ("other", "longline", "longline", "other")]
    index = np.arange(6)
    effort = Effort(index, index, np.array([0, 0, 1, 1, 2, 3]), np.array([1.0, 3, 10, 20, 90, 7]))
    assert normalise(effort, fisheries).amount.tolist() == [0.5, 1.5, 0.25, 0.5, 2.25, 1]


def test_a_table_comes_before_wcpfc_which_comes_before_the_stand_in(tmp_path):
    fisheries = {"west": fishery("longline"), "east": fishery("longline", 2), "seine": fishery("purse_seine")}
    table = write(tmp_path / "t.csv", PLAIN_HEADER, "1990,1,2.5,152.5,west,5")
    hooks = write(tmp_path / "l.csv", LONGLINE_HEADER, *every_month("0,150,3,0,0"), *every_month("0,190,1,0,0"))
    nominal = load(fisheries, zones="wcpo-2", effort=[hooks, table])
    assert np.bincount(nominal.effort.fishery, nominal.effort.amount)[:2].tolist() == [5, 12]
    assert nominal.source == f"west: {fingerprint(table)}; east: {fingerprint(hooks)}; seine: stand-in"
    notes = " ".join(nominal.notes)
    assert "12 rows of fisheries that take their effort from a plain table (75.0% of its effort)" in notes
    assert "hundreds of hooks" in notes


def test_squares_and_set_types_are_pooled_on_a_coarse_grid(tmp_path):
    cells = write(tmp_path / "c.csv", "lat_south,lon_west,size_degrees", "0,150,10")
    first = write(tmp_path / "a.csv", SEINE_HEADER, *every_month("0,150,4,1,1,0,0,0"))
    second = write(tmp_path / "b.csv", SEINE_HEADER, *every_month("5,155,3,0,0,0,0,0"))
    effort = load({"seine": fishery("purse_seine")}, cells=cells, effort=[first, second]).effort
    assert (effort.month.tolist(), effort.amount.tolist()) == (list(range(12)), [7] * 12)


def test_a_file_of_an_unused_gear_is_a_note(tmp_path):
    nominal = load(effort=[write(tmp_path / "s.csv", SEINE_HEADER, "1990,1,0,150,1,1,0,0,0,0")])
    assert (nominal.source, nominal.notes) == ("stand-in", ["s.csv is not used: no fishery has gear 'purse_seine'."])


def test_late_starts_repeats_and_idle_fisheries_are_noted(tmp_path):
    rows = ["1990,1,0,150,a,2", "1990,1,0,150,a,2", "1990,2,0,150,a,NA", "1990,1,0,150,b,0"]
    table = write(tmp_path / "t.csv", PLAIN_HEADER, *rows)
    nominal = load({"a": fishery("other"), "b": fishery("other")}, years=(1988, 1990), effort=[table])
    assert (nominal.effort.month.tolist(), nominal.effort.amount.tolist()) == ([24], [4])
    for part in ("effort missing", "added to it (1 in all)", "'a' has no rows for 1988 to 1989", "this run for b"):
        assert part in " ".join(nominal.notes)


def test_two_tables_may_not_give_one_stratum(tmp_path):
    corner = write(tmp_path / "a.csv", PLAIN_HEADER, "1990,4,0,150,hooks,1")
    centre = write(tmp_path / "b.csv", PLAIN_HEADER, "1990,4,2.5,152.5,1,1")
    with pytest.raises(InputError, match="both give effort of 'hooks' in one cell in 1990-04"):
        load(effort=[corner, centre])


@pytest.mark.parametrize(
    ("settings", "message"),
    [(fishery("other"), r"fisheries\.a: gear 'other'"), (fishery("longline", 2), r"fisheries\.a\.zone is 2")],
)
def test_fisheries_that_cannot_have_effort(settings, message):
    with pytest.raises(InputError, match=message):
        load({"a": settings})
