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

Each fit is kept in `out/r0001/fits/MODEL/`. While it runs, it reports its phase, gradient and log every 30 seconds. One
that crashes or stalls is tried twice more from other starting values, and `fit.json` lists the attempts. A fit that
fails is recorded with its reason, and the rest go on.

Repeating the command fits only what is missing, has failed or has changed inputs, and keeps the replaced fit as
`MODEL.previous`. A fit that met `--time-limit`, an hour by default, goes on from its last whole phase. SS3 has only one
when it starts from your own parameters. `--hessian` adds intervals.
"""
