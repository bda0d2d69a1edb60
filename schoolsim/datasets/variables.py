"""The dimensions, units and meaning of every variable in truth.nc and observed.nc."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from schoolsim.errors import InputError
from schoolsim.version import FORMAT_VERSION, __version__


class Variable(NamedTuple):
    dimensions: str
    units: str
    meaning: str


# CF has no unit for a fish, so counts are "1".
VARIABLES = {
    "time": Variable("time", "", "first day of the quarter"),
    "zone": Variable("zone", "1", "zone number"),
    "age": Variable("age", "1", "quarterly age class; the last is a plus group"),
    "age_months": Variable("age", "1", "youngest age in the class, in months"),
    "length": Variable("length", "cm", "fork length at the middle of the bin"),
    "fishery": Variable("fishery", "", "fishery name"),
    "fishery_zone": Variable("fishery", "1", "zone of the fishery"),
    "fishery_gear": Variable("fishery", "", "gear of the fishery"),
    "zone_index_fishery": Variable("zone", "1", "number of the fishery that gives the zone's index, from 1; 0 if none"),
    "to_zone": Variable("to_zone", "1", "number of the other zone"),
    "zones_touch": Variable("zone to_zone", "1", "1 if cells of the two zones share an edge"),
    "zone_area": Variable("zone", "km2", "area of the zone's cells"),
    "weight": Variable("weight", "kg", "weight at the middle of the bin"),
    "yield_point": Variable("yield_point", "1", "multiple of the fishing mortality at age that gives MSY"),
    "tag_group": Variable("tag_group", "1", "tag group number"),
    "tag_group_time": Variable("tag_group", "", "quarter of release"),
    "tag_group_zone": Variable("tag_group", "1", "zone of release"),
    "recapture_group": Variable("recapture", "1", "tag group number"),
    "recapture_time": Variable("recapture", "", "quarter of recapture"),
    "recapture_fishery": Variable("recapture", "1", "number of the recapturing fishery, from 1"),
    "recapture_length": Variable("recapture", "cm", "length bin at release"),
    "cell_lat": Variable("cell", "degrees_north", "latitude of the cell's centre"),
    "cell_lon": Variable("cell", "degrees_east", "longitude of the cell's centre"),
    "cell_zone": Variable("cell", "1", "zone of the cell"),
    "biomass": Variable("time zone", "t", "total biomass"),
    "spawning_biomass": Variable("time zone", "t", "biomass of mature fish of both sexes"),
    "unfished_biomass": Variable("time zone", "t", "total biomass of the unexploited twin"),
    "unfished_spawning_biomass": Variable("time zone", "t", "spawning biomass of the unexploited twin"),
    "recruitment": Variable("time zone", "1", "fish in the first age class"),
    "numbers": Variable("time zone age", "1", "fish at age"),
    "catch": Variable("time fishery", "t", "catch in weight"),
    "catch_numbers": Variable("time fishery", "1", "catch in fish"),
    "catch_at_length": Variable("time fishery length", "1", "catch in fish, by length"),
    "catch_at_age": Variable("time fishery age", "1", "catch in fish, by age"),
    "catch_shortfall": Variable("time fishery", "1", "share of the given catch that could not be taken"),
    "effort": Variable("time fishery", "1", "normalised effort, summed over cells and months"),
    "fishing_mortality": Variable("time age", "1", "instantaneous fishing mortality per quarter; NaN with no fish"),
    "natural_mortality": Variable("age", "1", "instantaneous natural mortality per quarter"),
    "mean_length": Variable("age", "cm", "mean fork length"),
    "length_sd": Variable("age", "cm", "standard deviation of fork length"),
    "mean_weight": Variable("age", "kg", "mean weight"),
    "maturity": Variable("age", "1", "mature share of the biomass"),
    "selectivity": Variable("fishery length", "1", "selectivity at length in the last year"),
    "year": Variable("year", "1", "calendar year"),
    "selectivity_by_year": Variable("year fishery length", "1", "selectivity at length"),
    "realised_length": Variable("time zone age", "cm", "mean fork length of the fish that are there"),
    "realised_mortality": Variable("time zone age", "1", "natural mortality per quarter of the fish that are there"),
    "cell_biomass": Variable("cell", "t", "mean biomass over the run"),
    "cell_effort": Variable("fishery cell", "1", "normalised effort, summed over the run"),
    "movement": Variable("time zone to_zone", "1", "share of a zone's survivors found in each zone a quarter later"),
    "vulnerable_numbers": Variable("time fishery", "1", "fish in the fishery's zone, weighted by its selectivity"),
    "area_weighted_catch_rate": Variable("time fishery", "1", "fish per unit effort, mean over fished cells by area"),
    "msy": Variable("", "t year-1", "maximum sustainable yield"),
    "b_msy": Variable("", "t", "equilibrium total biomass at MSY"),
    "sb_msy": Variable("", "t", "equilibrium spawning biomass at MSY"),
    "f_msy": Variable("", "year-1", "msy / b_msy"),
    "msy_multiplier": Variable("", "1", "multiple of recent fishing mortality at age, not of effort, that gives MSY"),
    "msy_at_limit": Variable("", "1", "1 if yield was still rising at the highest fishing mortality tried"),
    "b_over_b_msy": Variable("time", "1", "total biomass / b_msy"),
    "sb_over_sb_msy": Variable("time", "1", "spawning biomass / sb_msy"),
    "f_over_f_msy": Variable("time", "1", "4 x the quarter's catch / total biomass / f_msy"),
    "sb_recent_over_sb_f0": Variable("", "1", "recent spawning biomass / that of the unexploited twin"),
    "sb_recent_over_sb_msy": Variable("", "1", "recent mean of sb_over_sb_msy"),
    "f_recent_over_f_msy": Variable("", "1", "recent mean of f_over_f_msy"),
    "harvest_rate": Variable("time", "1", "the quarter's catch in fish / fish at its start"),
    "harvest_rate_weight": Variable("time", "1", "the quarter's catch in weight / biomass at its start"),
    "q1": Variable("", "1", "biomass in the last three quarters / in the first three"),
    "q2": Variable("", "1", "biomass in the last three quarters / the twin's"),
    "recruitment_ceiling": Variable("", "1", "alpha of the whole-stock Beverton-Holt curve, in fish a month"),
    "recruitment_half_saturation": Variable("", "t", "beta of the whole-stock Beverton-Holt curve"),
    "steepness": Variable("", "1", "share of unfished recruitment at 20% of unfished spawning biomass"),
    "mean_steepness": Variable("", "1", "steepness with the whole run's biology, where that varies; not the recent"),
    "yield_curve": Variable("yield_point", "t year-1", "equilibrium yield"),
    "yield_curve_biomass": Variable("yield_point", "t", "equilibrium total biomass"),
    "tag_releases": Variable("tag_group length", "1", "tagged fish released"),
    "caught_tag_id": Variable("caught_tag", "1", "the fish's place in the order of release, from 0"),
    "caught_tag_group": Variable("caught_tag", "1", "tag group number"),
    "caught_tag_given_group": Variable("caught_tag", "1", "number of its release group in inputs.tags"),
    "caught_tag_length": Variable("caught_tag", "cm", "length bin at release"),
    "caught_tag_release_month": Variable("caught_tag", "1", "month of release, from 0 at the start of the run"),
    "caught_tag_month": Variable("caught_tag", "1", "month of recapture, from 0 at the start of the run"),
    "caught_tag_fishery": Variable("caught_tag", "1", "number of the recapturing fishery, from 1"),
    "caught_tag_release_lat": Variable("caught_tag", "degrees_north", "latitude of release, with together_months"),
    "caught_tag_release_lon": Variable("caught_tag", "degrees_east", "longitude of release, with together_months"),
    "caught_tag_release_cell": Variable("caught_tag", "1", "number of the cell of release, from 1"),
    "caught_tag_lat": Variable("caught_tag", "degrees_north", "latitude of recapture"),
    "caught_tag_lon": Variable("caught_tag", "degrees_east", "longitude of recapture"),
    "index": Variable("time zone", "1", "the index fishery's fish per unit effort, mean over fished cells by area"),
    "nominal_index": Variable("time zone", "1", "the index fishery's catch in fish / effort"),
    "length_frequency": Variable("time fishery length", "1", "fish sampled for length"),
    "weight_frequency": Variable("time fishery weight", "1", "fish sampled for weight"),
    "age_frequency": Variable("time fishery age", "1", "fish sampled for age"),
    "length_effective_size": Variable("time fishery", "1", "size of a random sample as precise as the length sample"),
    "weight_effective_size": Variable("time fishery", "1", "size of a random sample as precise as the weight sample"),
    "tag_recaptures": Variable("recapture", "1", "tagged fish recaptured and reported"),
    "told_natural_mortality": Variable("age", "1", "natural mortality per quarter that an assessment is told"),
    "told_mean_length": Variable("age", "cm", "mean length at the start of a quarter that an assessment is told"),
    "told_length_sd": Variable("age", "cm", "SD of length that an assessment is told"),
    "told_maturity": Variable("age", "1", "mature share of the biomass that an assessment is told"),
    "told_weight_coefficient": Variable("", "kg", "weight at a length of 1 cm"),
    "told_weight_exponent": Variable("", "1", "power of length in weight"),
    "told_steepness": Variable("", "1", "steepness that an assessment is told"),
    "told_reporting_rate": Variable("fishery", "1", "tag reporting rate that an assessment is told"),
    "told_catch_sd": Variable("", "1", "log-scale SD of catch that an assessment is told"),
    "told_effort_sd": Variable("", "1", "log-scale SD of effort and indices that an assessment is told"),
    "tag_mixing": Variable("tag_group time", "1", "the group's harvest rate / that of like fish in the same zones"),
    "tag_harvest_if_mixed": Variable("tag_group time", "1", "tagged fish that fishing would take if they were mixed"),
    "returned_tag_group": Variable("returned_tag", "1", "tag group number"),
    "returned_tag_length": Variable("returned_tag", "cm", "length bin at release"),
    "returned_tag_release_time": Variable("returned_tag", "", "month of release"),
    "returned_tag_release_lat": Variable("returned_tag", "degrees_north", "latitude of release, or of its cell"),
    "returned_tag_release_lon": Variable("returned_tag", "degrees_east", "longitude of release, or of its cell"),
    "returned_tag_time": Variable("returned_tag", "", "month of recapture"),
    "returned_tag_fishery": Variable("returned_tag", "1", "number of the recapturing fishery, from 1"),
    "returned_tag_lat": Variable("returned_tag", "degrees_north", "latitude of recapture"),
    "returned_tag_lon": Variable("returned_tag", "degrees_east", "longitude of recapture"),
    # These come with sampling.by_cell, otoliths or kin.
    "cell_area": Variable("cell", "km2", "area of the cell"),
    "record_time": Variable("record", "", "month in which a fishery fished a cell"),
    "record_cell": Variable("record", "1", "number of the cell, from 1"),
    "record_fishery": Variable("record", "1", "number of the fishery, from 1"),
    "record_effort": Variable("record", "1", "normalised effort"),
    "record_catch": Variable("record", "t", "catch in weight"),
    "record_catch_numbers": Variable("record", "1", "catch in fish"),
    "cell_sample_record": Variable("cell_sample", "1", "number of the record, from 1"),
    "cell_sample_bin": Variable("cell_sample", "1", "number of the length bin, from 1"),
    "cell_sample_count": Variable("cell_sample", "1", "fish sampled for length"),
    "in_index": Variable("fishery", "1", "1 if the fishery's catch rates go into its zone's index"),
    "standardised_index": Variable("time zone", "1", "predicted fish per unit effort, mean over all cells by area"),
    "given_index": Variable("time zone", "1", "the user's index of abundance, for a zone of the mean area"),
    "true_index": Variable("time zone", "1", "fish that the index fishery could catch, mean over the quarter"),
    **{
        f"{prefix}_{name}": Variable(prefix, units, meaning)
        for prefix in ("otolith", "kin")
        for name, units, meaning in (
            ("time", "", "month of capture"),
            ("fishery", "1", "number of the fishery, from 1"),
            ("cell", "1", "number of the cell of capture, from 1"),
            ("length", "cm", "length bin"),
            ("sex", "1", "1 male, 2 female"),
            ("age_months", "1", "age at capture as it was read, in months"),
        )
    },
    "otolith_true_age_months": Variable("otolith", "1", "true age at capture, in months"),
    "kin_pair_first": Variable("kin_pair", "1", "number of the parent, or of the sibling caught first, from 1"),
    "kin_pair_second": Variable("kin_pair", "1", "number of the other fish, from 1"),
    "kin_pair_kind": Variable(
        "kin_pair", "1", "1 mother, 2 father and offspring; 3 maternal, 4 paternal half-siblings; 5 full siblings"
    ),
    "told_ageing_cv": Variable("", "1", "CV of the ages that are read"),
    # These come with inputs.plan.
    "planned_truth": Variable("planned_value", "1", "true value or share of each observation of the plan, row by row"),
    "planned_observation": Variable("planned_value", "1", "the same as it is observed, in the unit of the user's file"),
    "planned_key": Variable("planned", "1", "which row of the user's files it is"),
    "planned_count": Variable("planned", "1", "number of values in the row"),
    "planned_source": Variable("planned", "1", "number of its fishery, or of its tag group, from 1"),
    "planned_class_months": Variable("", "1", "length of the fit's age classes, in months"),
    "returned_tag_given_group": Variable("returned_tag", "1", "number of its release group in inputs.tags"),
    "fit_recruits": Variable("time", "1", "fish that recruit in the quarter, as they were when the fit counts them"),
    "fit_numbers": Variable("fit_year fit_age", "1", "fish as one of the fit's own years begins, by its age classes"),
    "fit_biomass": Variable("fit_year fit_age", "t", "their biomass"),
    "fit_survivors": Variable("fit_year fit_age", "1", "fish as that year ends"),
    "fit_fishing_mortality": Variable("fit_year fit_age", "1", "instantaneous fishing mortality over that year"),
    "virgin_spawning_biomass": Variable("", "t", "equilibrium spawning biomass with no fishing"),
    # Only the cohort model has the rest.
    "stock": Variable("stock", "", "stock name"),
    "zone_name": Variable("zone", "", "zone name"),
    "fishery_fleet": Variable("fishery", "", "fleet of the fishery"),
    "selectivity_at_age": Variable("fishery age", "1", "selectivity at age in the last year"),
    "biomass_index": Variable("time", "1", "index of the whole stock's biomass"),
    "told_mortality_matrix": Variable("time age", "1", "natural mortality per year that an assessment is told"),
    "told_weight_matrix": Variable("time age", "kg", "mean weight that an assessment is told"),
    # Only the bluefin model has these.
    "season": Variable("season", "1", "season of the year"),
    "depletion": Variable("time", "1", "the year's spawners in the spawning zone / their unfished equilibrium"),
    "spawning_area_share": Variable("time", "1", "share of mature biomass in the spawning zone at the year's spawning"),
    "vulnerable_biomass": Variable("time fishery", "t", "biomass in the fishery's zone, weighted by its selectivity"),
    "movement_by_age": Variable("season age zone to_zone", "1", "chance of each move as the season starts"),
    "vulnerable_index": Variable("time fishery", "1", "index of vulnerable biomass, on one scale for each fleet"),
    "spawning_index": Variable("time", "1", "index of spawners in the spawning zone"),
    "stock_of_origin": Variable("time fishery", "1", "sampled fish that were of each stock"),
    "track_start": Variable("track", "1", "time step of an electronic tag's release, from 0"),
    "track_stock": Variable("track", "1", "number of the tagged fish's stock, from 1; 0 if unknown"),
    "track_zone": Variable("track track_step", "1", "zone in each season from that of release; 0 if unknown"),
    "told_flat_topped": Variable("fishery", "1", "1 if an assessment is told that selectivity does not fall"),
    "told_spawning_season": Variable("", "1", "season that starts with spawning, ageing and recruitment"),
    "told_spawning_zone": Variable("", "1", "zone in which the stock spawns"),
    "told_moves": Variable("season zone to_zone", "1", "1 if the move is possible as the season starts"),
}
RAGGED = ("caught_tag", "recapture", "returned_tag", "record", "cell_sample", "otolith", "kin", "kin_pair")
"""The dimensions whose length may differ from one realisation to the next."""
OF_FIELDWORK = ("true_index", "otolith_true_age_months")
"""What a truth has only for the sampling that was done as it ran."""


def make_dataset(data: Mapping[str, Any], coordinates: Mapping[str, Any], attributes: Mapping[str, Any]) -> xr.Dataset:
    """Labels bare arrays by their names, and stamps the format's version. One more axis, the last, is the stock."""

    def labelled(name: str, values: Any) -> tuple[list[str], Any, dict[str, str]]:
        dimensions, units, meaning = VARIABLES[name]
        names = dimensions.split()
        if "stock" in coordinates and np.ndim(values) > len(names):
            names.append("stock")
        return names, values, {"long_name": meaning} | ({"units": units} if units else {})

    stamp = {"Conventions": "CF-1.11", "format_version": FORMAT_VERSION, "source": f"schoolsim {__version__}"}
    return xr.Dataset(
        {name: labelled(name, values) for name, values in data.items()},
        {name: labelled(name, values) for name, values in coordinates.items()},
        dict(attributes) | stamp,
    )


def checked(truth: xr.Dataset) -> xr.Dataset:
    """Refuses a truth whose numbers have overflowed. Ratios, which are NaN where undefined, are not looked at."""
    realisation = truth.attrs["realisation"]
    for name in ("numbers", "biomass", "catch", "effort"):
        if name in truth and not np.isfinite(truth[name].values).all():
            raise InputError(
                f"{truth.attrs['scenario_name']}: in realisation {realisation}, '{name}' is too large to compute. "
                "Lower the effort multiplier, catchability or recruitment, or a trend that compounds over many years."
            )
    return truth
