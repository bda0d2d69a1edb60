"""What each setting of the cohort model needs in order to have an effect."""

from schoolsim.scenario.idle import OF_REPORTS, OF_TAGS, Need

NEEDS = [
    *OF_REPORTS,
    *OF_TAGS,
    Need(
        "stocks.*",
        "index_autocorrelation",
        "its index_sd or index_sd_in_loop",
        lambda s, _: s.index_sd or s.index_sd_in_loop,
    ),
    Need("stocks.*.recruitment", "autocorrelation", "its sd or projection_sd", lambda r, _: r.sd or r.projection_sd),
    Need(
        "stocks.*.second_growth",
        "*",
        "errors.ageing = 'second_growth' or 'either'",
        lambda _, whole: whole.errors.ageing in ("second_growth", "either"),
    ),
    Need("errors.confusion", "*", "errors.confusion.cv above 0", lambda confusion, _: confusion.cv),
]
