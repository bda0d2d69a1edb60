"""What each setting of the school model needs in order to have an effect."""

from typing import Any

from schoolsim.scenario.idle import OF_REPORTS, Need, curve_needs
from schoolsim.scenario.section import STAND_IN


def _any_fishery(test: str) -> Any:
    return lambda _, scenario: any(getattr(one, test) not in (False, "none") for one in scenario.fisheries.values())


def _is_tagging(_: Any, scenario: Any) -> bool:
    return bool(scenario.tagging.releases != 0)


NEEDS = [
    *OF_REPORTS,
    *curve_needs("growth.*male"),
    Need("assessment", "otoliths", "sampling.otoliths", lambda _, whole: whole.sampling.otoliths),
    Need("assessment", "tags mixing_* early_returns reporting_rate", "tagging.releases", _is_tagging),
    Need("assessment", "mixing_quarters", "assessment.mixing_km at 0", lambda rule, _: not rule.mixing_km),
    Need("reference_points", "projection_years", "method = 'projection'", lambda rule, _: rule.method == "projection"),
    Need("reference_points", "recruitment", "method = 'equilibrium'", lambda rule, _: rule.method == "equilibrium"),
    Need("grid", "merge_fisheries", "grid.simulated_zones", lambda grid, _: grid.simulated_zones),
    Need("inputs", "sst_gaps", "a file in inputs.sst", lambda files, _: files.sst != STAND_IN),
    Need("inputs", "soi_table", "a file in inputs.soi", lambda files, _: files.soi != STAND_IN),
    Need("inputs", "soi soi_table", "movement.soi_push above 0", lambda _, whole: whole.movement.soi_push),
    Need("inputs", "tag_regions tag_reporting", "a file in inputs.tags", lambda files, _: files.tags != STAND_IN),
    Need("inputs", "recruitment", "recruitment.deviations = 'given'", lambda _, w: w.recruitment.deviations == "given"),
    Need("bins", "weight_*", "sampling.weights", lambda _, whole: whole.sampling.weights or whole.imitates_a_fit),
    Need("weight", "sd_*", "sampling.weights", lambda _, whole: whole.sampling.weights),
    Need("recruitment", "zone_shares quarter_shares trend", "curve = 'stock'", lambda rule, _: rule.curve == "stock"),
    Need("recruitment", "level_years", "recruitment.ocean_sd above 0", lambda r, _: r.ocean_sd or r.replicate_sd),
    Need("recruitment", "unknown_*", "given deviations or a trend", lambda r, _: r.deviations == "given" or r.trend),
    Need("recruitment", "replicate_sd", "recruitment.deviations = 'given'", lambda r, _: r.deviations == "given"),
    Need(
        "recruitment",
        "deviation_months autocorrelation",
        "recruitment.ocean_sd or zone_sd above 0",
        lambda rule, _: rule.ocean_sd or rule.zone_sd or rule.replicate_sd,
    ),
    Need("start", "year unfished_fish", "start.fish", lambda start, _: start.fish),
    Need("movement", "[!th]*", "movement.top_speed_km_per_day above 0", lambda walk, _: walk.top_speed_km_per_day),
    Need("movement", "soi_band_degrees soi_longitude", "movement.soi_push above 0", lambda walk, _: walk.soi_push),
    Need("movement", "journey_stretch", "movement.journey_chance above 0", lambda walk, _: walk.journey_chance),
    Need("movement", "drift_range_km", "two rows or more in movement.drift", lambda walk, _: len(walk.drift) > 1),
    Need("environment.[!w]*", "slope reference values multipliers", "its field", lambda effect, _: effect.field),
    Need("environment.[!w]*", "slope reference", "its curve of values removed", lambda effect, _: not effect.values),
    Need("environment.[!w]*", "trend_from_year", "its trend_per_year", lambda effect, _: effect.trend_per_year),
    Need("environment.warming", "baseline_years", "environment.warming.file", lambda warming, _: warming.file),
    Need(
        "environment.warming",
        "from_year",
        "its celsius_per_decade or file",
        lambda w, _: w.celsius_per_decade or w.file,
    ),
    Need("fishing", "season_amplitude", "a fishery's season", _any_fishery("season")),
    Need("fishing", "highest_f_per_month", "a fishery that is driven_by its catch", _any_fishery("by_catch")),
    Need("fisheries.*", "yearly_catch grounds", "its driven_by", lambda fishery, _: fishery.by_catch),
    Need("fisheries.*", "sample*", "sampling.size above 0", lambda _, whole: whole.sampling.size),
    Need("fisheries.*", "index_autocorrelation", "its index_sd above 0", lambda fishery, _: fishery.index_sd),
    Need("tagging", "mortality shedding_per_year early_* mixed together_months", "tagging.releases", _is_tagging),
    Need("tagging", "early_half_life_months", "tagging.early_exposure above 1", lambda rule, _: rule.early_excess),
    Need("tagging.design", "*", "tagging.releases", _is_tagging),
    Need("tagging.design", "*", "tagging.design.fish_per_year above 0", lambda design, _: design.fish_per_year),
    Need("sampling", "cell_dispersion", "sampling.by_cell", lambda rule, _: rule.by_cell),
    Need("sampling", "otolith_*", "sampling.otoliths above 0", lambda rule, _: rule.otoliths),
    Need("sampling", "kin_*", "sampling.kin above 0", lambda rule, _: rule.kin),
    Need("sampling", "ageing_cv", "sampling.otoliths or kin above 0", lambda rule, _: rule.otoliths or rule.kin),
]
