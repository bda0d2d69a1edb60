import gzip

import pytest

from schoolsim.errors import InputError
from schoolsim.programs.ss3.fitted import read_fitted
from schoolsim.scenario.imitation import Imitation


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "data" / "today" / "ss3_io_skipjack"


def test_a_seasonal_fit_with_four_settlements(folder):
    fit = read_fitted(folder, Imitation())
    assert (fit.first_year, fit.last_year, fit.steepness, fit.benchmarks.msy) == (1950, 2019, 0.7, 562_208)
    assert (fit.virgin_spawners, fit.spawners[-1, 0]) == pytest.approx((2_190_780, 1_069_390), rel=0.005)
    assert fit.recruits[:4, 0] / 1000 == pytest.approx([184_397, 218_335, 172_400, 151_880])
    assert fit.sexes[0].mortality_per_month == pytest.approx(0.8 / 12)
    assert [one.catch.any() for one in fit.fisheries] == [True] * 7 + [False] * 4
    assert len(fit.tags.groups) == 49


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda text: text[: len(text) // 50], "missing or cut short"),
        (lambda text: text.replace(b"#V3.30", b"#V3.24"), "version 3.24"),
        (lambda text: text.replace(b"wt_at_age(0,1): 0", b"wt_at_age(0,1): 1"), "empirical weights"),
    ],
)
def test_what_cannot_be_imitated_is_refused(folder, tmp_path, edit, words):
    (tmp_path / "Report.sso").write_bytes(edit(gzip.decompress((folder / "Report.sso.gz").read_bytes())))
    with pytest.raises(InputError, match=words):
        read_fitted(tmp_path, Imitation())
