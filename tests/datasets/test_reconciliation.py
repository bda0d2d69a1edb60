"""Misreadings, put back into a fit that was read rightly."""

from dataclasses import replace

import numpy as np
import pytest

from schoolsim.datasets.fitted import Selectivity
from schoolsim.datasets.reconciliation import reconcile
from schoolsim.errors import InputError
from schoolsim.programs.registry import fitted_assessment
from schoolsim.scenario.imitation import Imitation
from tests.programs.mfcl.made_up_run import write_run


@pytest.fixture(scope="module")
def fit(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    write_run(folder, tags=True)
    return fitted_assessment(folder, Imitation())


def with_fishery(fit, number, **changes):
    fisheries = list(fit.fisheries)
    fisheries[number] = replace(fisheries[number], **changes)
    return replace(fit, fisheries=fisheries)


def test_a_fit_of_the_plain_equations_agrees_closely(fit):
    assert max(check.gap for check in reconcile(fit).checks) < 0.005


def test_tonnes_read_as_fish_are_refused(fit):
    catch = fit.fisheries[0].catch
    with pytest.raises(InputError, match=r"All catch, t: .* Probably a catch is in the other unit"):
        reconcile(with_fishery(fit, 0, unit="tonnes", catch=catch))
    assert "All catch, t" in reconcile(with_fishery(fit, 1, unit="fish")).warnings()[0]


def test_a_vanished_catch_is_named_with_its_fishery(fit):
    catch = fit.fisheries[1].catch * (np.arange(48) % 5 > 0)
    assert any("Catch, t" in one and "PS (" in one for one in reconcile(with_fishery(fit, 1, catch=catch)).warnings())


def test_a_catch_moved_by_three_years_disagrees_though_its_total_is_right(fit):
    assert reconcile(with_fishery(fit, 1, catch=np.roll(fit.fisheries[1].catch, 12))).warnings()


def test_a_lost_selectivity_shows_in_the_numbers_caught(fit):
    flat = [Selectivity(2000, [np.ones(24)])]
    assert "All catch, fish" in reconcile(with_fishery(fit, 1, selectivities=flat)).warnings()[0]


def test_wrong_spawners_tags_and_years(fit):
    def warned(**changes):
        return reconcile(replace(fit, **changes)).warnings()[0]

    assert warned(spawners=0.96 * fit.spawners).startswith("Spawners")
    assert warned(tags=replace(fit.tags, returned=0.8 * fit.tags.returned)).startswith("Tags returned")
    assert warned(stated=fit.stated._replace(years=(2000, 2006))).startswith("Years covered")
