"""Outside programs: how their files are written, run and read. None of them sees the truth.

The *regional layout* is what an analyst of several regions would set up from the observed data alone. Each zone's
index is its catch rate times its area, so that with one catchability the indices say how the stock is spread. An
index's error is its own scatter about a two-year running mean (after Francis 2011), or `effort_sd` if that is more.
Fish move only between zones that touch.

A fit whose only fault is its gradient is tried again from other starting values. If two searches end at the same
objective, with biomass and MSY within 0.01%, it counts as converged. A parameter that ends within 1% of its range from
a bound is named in the fit's `reason` if it is of growth, or of M in SS3. The fit still counts.

An age-structured model steps by one age class. The cohort model's classes are years, so for MFCL, SS3, XSA and ADAPT
its seasons are pooled. Catches, effort and samples add up, and an index is the mean of the seasons that have one, by
their length. Fish recruit once a year, so a season with no index moves that year's mean. The CSV tables keep the
seasons.

Stocks whose catches are reported apart, as in `atlantic-tropical`, are exported and fitted apart, in subfolders such
as `mfcl/bigeye/` and `fits/fox/bigeye/`. Your own model is called once for each, and `--control` serves them all. A
stock that cannot be exported or fitted does not stop the others. If one fit fails, repeating the command fits all that
realisation's stocks again.

Where stocks are reported mixed, a model may return estimates with a `stock` dimension. One that does not is held to
their sum, as the stock `all`.
"""
