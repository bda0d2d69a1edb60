import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.errors import InputError
from tests.programs.mfcl.made_up import (
    awkward,
    exported,
    idle,
    observed_of,
    parse_frq,
    parse_ini,
    parse_tag,
    set_records,
)


def assert_no_trap(out, quarters):
    frq = out.frq
    assert frq.switches == [0, 0, 4, 0, 6]
    assert frq.weeks == ([1, 13, 25, 37] if frq.regions > 1 else [1])
    assert len(frq.at) == len(frq.records), "two records of one fishery and date"
    covered = {(frq.zones[fishery - 1], quarter) for fishery, quarter in frq.at}
    assert covered == {(zone + 1, quarter) for zone in range(frq.regions) for quarter in range(quarters)}
    for fishery in range(1, len(frq.zones) + 1):
        assert sum(record.fishery == fishery for record in frq.records) >= (1 if out.flags.get((2, 92)) else 2)
    for record in frq.records:
        assert (record.month % 3, record.week) == (1, 1)
        assert all(value > 0 or value == -1 for value in (record.catch, record.effort))
        assert max(record.catch, record.effort) > 0
        assert all(one is None or not one.size or one.sum() > 0 for one in (record.lengths, record.weights))
    assert len(out.tags) == frq.groups
    for group in out.tags:
        assert group.month % 3 == 1 and 1 <= group.zone <= frq.regions and group.quarter < quarters
        for row in group.rows:
            assert (row.fishery, row.quarter) in frq.at and row.quarter >= group.quarter and row.month % 3 == 1
            assert 0 < sum(one.fish for one in group.rows if one.bin == row.bin) <= group.releases[row.bin]


@given(
    fleet=st.lists(
        st.tuples(st.text(), st.integers(1, 3), st.sampled_from(["longline", "other"])), min_size=1, max_size=4
    ),
    spare_zones=st.integers(0, 1),
    gaps=st.sampled_from([0, 0.3, 0.9]),
    sizes=st.sampled_from(["lengths", "weights", "both"]),
    tags=st.booleans(),
    seed=st.integers(0, 1000),
)
def test_no_data_lead_into_a_trap(fleet, spare_zones, gaps, sizes, tags, seed):
    observed = observed_of(fleet, zones=max(zone for _, zone, _ in fleet) + spare_zones, tags=tags)
    random = np.random.default_rng(seed)
    for change in ({"catch": np.nan}, {"effort": np.nan}, {"catch": 0}, {"catch": 0, "effort": 0}):
        set_records(observed, *np.nonzero(random.random((12, len(fleet))) < gaps / 2), **change)
    observed["length_frequency"].values[random.random((12, len(fleet))) < gaps] = 0
    observed["index"].values[random.random(observed["index"].shape) < gaps] = np.nan
    out = exported(set_records(observed, 4, 0, catch=77), sizes=sizes)
    assert_no_trap(out, 12)
    assert_no_trap(exported(observed, sizes=sizes, layout="regional"), 12)
    longline = observed["fishery_gear"] == "longline"
    total = float(observed["catch_numbers"].where(longline, observed["catch"]).sum())
    assert sum(record.catch for record in out.frq.records if record.catch > 1) == pytest.approx(total, rel=1e-5)


def test_the_tests_reader_takes_the_accepted_example(shared):
    folder = shared / "formats/mfcl-example/two-region-tags"
    frq = parse_frq((folder / "sim.frq").read_text())
    assert len(frq.at) == 240
    assert parse_ini((folder / "sim.ini").read_text(), frq).mortality == pytest.approx(0.25)
    assert len(parse_tag((folder / "sim.tag").read_text(), frq)) == 6


def test_awkward_fisheries_are_mended_and_the_comments_say_how():
    out = exported(awkward())
    assert_no_trap(out, 12)
    assert out.frq.zones == [1, 1, 2, 2, 1, 2, 3]
    assert out.frq.links == [1, 1, 1]
    words = " ".join(out.files["sim.frq"].replace("#", "").split())
    for said in ('Left out: "never\\n1 2"', 'Fishery 4 = "late \\xe9"', "It fished once", "Fishery 7 = a placeholder"):
        assert said in words


def test_a_placeholder_says_nothing_of_abundance():
    record = exported(idle(observed_of(), [0, 1], slice(None))).frq.at[3, 0]
    assert (record.catch, record.effort, record.lengths.size) == (1, -1, 0)


def test_effort_that_caught_nothing_is_no_record():
    assert (2, 4) not in exported(set_records(observed_of(), 4, 1, catch=0)).frq.at


def test_a_quarter_without_catch_or_effort_is_still_fished():
    observed = set_records(observed_of(), 4, 1, catch=np.nan, effort=np.nan)
    record = exported(observed).frq.at[2, 4]
    assert (record.catch, record.effort) == pytest.approx((-1, observed["effort"].values[[3, 5], 1].mean()))


@pytest.mark.parametrize(("index", "name"), [("area_weighted", "index"), ("nominal", "nominal_index")])
def test_longline_effort_gives_the_chosen_index(index, name):
    observed = observed_of()
    frq = exported(observed, index=index).frq
    assert frq.units == [0, 1]
    assert [frq.at[1, t].catch / frq.at[1, t].effort for t in range(12)] == pytest.approx(observed[name].values[:, 0])
    assert [frq.at[2, t].effort for t in range(12)] == pytest.approx(observed["effort"].values[:, 1])


def test_effort_with_a_missing_catch_is_on_the_standardised_scale():
    observed = observed_of()
    observed["index"].values[:, 0] = (observed["catch_numbers"] / observed["effort"] / 3).values[:, 0]
    record = exported(set_records(observed, 4, 0, catch=np.nan)).frq.at[1, 4]
    assert record.effort == pytest.approx(3 * observed["effort"].values[4, 0])


def test_the_told_effort_sd_goes_to_the_index_or_else_to_everyone():
    frq = exported(observed_of()).frq
    assert (frq.at[1, 0].penalty, frq.at[2, 0].penalty) == pytest.approx((8, 1 / 0.98))
    assert exported(observed_of([("PS", 1, "purse_seine")])).frq.at[1, 0].penalty == pytest.approx(8)


@pytest.mark.parametrize(("sizes", "lengths", "weights"), [("lengths", 60, None), ("weights", 0, 30), ("both", 60, 30)])
def test_samples_add_up_to_what_they_count_as(sizes, lengths, weights):
    frq = exported(observed_of(), sizes=sizes, largest_sample_size=60).frq
    record = frq.at[1, 0]
    assert list(frq.length_bins) == [40, 0, 4, 1]
    assert list(frq.weight_bins) == ([30, 0, 2, 1] if weights else [0, 0, 0, 0])
    assert record.lengths.sum() == pytest.approx(lengths, rel=1e-3)
    assert record.weights is None if weights is None else record.weights.sum() == pytest.approx(weights, rel=1e-3)


@pytest.mark.parametrize(
    ("observed", "remedy"),
    [
        (idle(observed_of(), slice(None), slice(None)), "effort_multiplier"),
        (observed_of(years=2), "last_year"),
        (observed_of(ages=3), "quarterly_classes"),
    ],
)
def test_what_cannot_be_exported_is_refused_with_the_remedy(observed, remedy):
    with pytest.raises(InputError, match=remedy):
        exported(observed)
