"""M3, the multi-stock spatial catch-at-length model of Carruthers et al. Only fitting it needs JAX.

It shares no dynamics code with the simulator. It estimates Table 1's parameters, and gives for each stock and year
`biomass` and `spawning_biomass` (all zones, 1 January), `recruitment`, `depletion` and `spawning_area_share`. Each has
a standard error, such as `depletion_se`, in `fits/m3/estimates.nc` and in `--json`. It gives no MSY.

In a run, `assessment.catch_sd`, `assessment.effort_sd` (both indices) and `assessment.largest_sample_size` give the
data's precision. Setting `assessment.mortality_per_year` or `assessment.steepness` to `"estimated"` turns that prior
on, with an SD of 0.25 or 1, about the schedule before its factor or the middle of the range.

JAX gives the gradient in double precision, and differences of the gradient give the Hessian. The search starts from
the data alone, and runs L-BFGS on axes scaled by the Hessian. It has converged when the Hessian is positive definite
and Newton's step is under 0.01 standard errors. Standard errors are by the delta method. A process compiles once for
each size of model, and again only for each further 4,096 positions of tags of unknown stock.

### Departures from the paper

| Where | Here | Why |
|---|---|---|
| Eq. 2, 21, 23-25, 35, 37 | Z = M x season + ΣF; ALK is LAK; log σ is outside the fraction | misprints |
| Eq. 3, 18 | one age-length key for all years | nothing in the paper varies it |
| Eq. 4 | the index of F is also by season and zone | otherwise F would be the same everywhere |
| Eq. 5 | s_mode is called the inflection | it is not the peak |
| Eq. 6 | the last age is a plus group | old fish would otherwise vanish |
| Eq. 15 | the unfished iteration follows a recruit, and runs the plus group for 4,096 years by doubling | it reaches the limit, so needs no first guess or setting |
| Eq. 16-17, 21, 29 | catches, indices and tags use the positions after a season's movement | those are the fish that eq. 1 kills |
| Eq. 19-20 | means are over the strata that have data | indices have gaps |
| Eq. 26 | each sample is scaled to its effective size | as printed, a larger effective size would count for less |
| Eq. 31 | a tag's weights add up to 1, over the stocks that could have made its track | the printed odds have no bound |
| Eq. 35 | the prior is on the log of the factor, about 1 | the text calls it lognormal; scale M to move its mean |
| Eq. 38 | adds eq. 33, a penalty on recruitment deviations, and one with SD 5 on the logits of movement and dome | the last recruits have no data, and an unseen move has no finite logit |
"""  # noqa: E501
