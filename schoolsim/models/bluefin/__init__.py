"""The simulation of Carruthers et al.: mixing stocks with drawn parameters, on the cohort model.

The paper does not print the following. They are assumptions, fitted to no data.

| What | Assumed |
|---|---|
| Recruits | Table 3's R0 is in thousands of fish |
| Ages | 0 to 14+, for Table 3's 15 values of M; maturity is logistic with a scale of half a year |
| Size | L∞ 315 cm, t0 -1, a CV of 8% at age; weight is 3e-5 x length^2.9 kg |
| Movement | each stock uses its spawning zone and both Atlantic zones. Odds are a zone's `attraction`, with a drawn term for staying and another for each move |
| Selectivity | the curve of eq. 5 through Table 3's three points, on the east stock's growth. A flat top is 99% at the "age at 100" |
| Effort | rises in a line for 20 years, then follows the drawn slope; lognormal by year (SD 0.15) and by zone and season (0.3) |
| Errors | lognormal: SD 0.1 on catch, with mean 1; 0.2 on both kinds of index, with median 1; none on effort |
| Samples | multinomial: 5% of the catch for length, counted as 100 fish at most, and 0.5% for stock of origin |
| Tags | 4 a season, in the zones in turn, each followed for 3 more seasons; half are of known stock |

### In the files

Besides the cohort model's variables, with `stock` last:

| File | Variable | Meaning |
|---|---|---|
| truth.nc | `depletion` (time, stock) | the year's spawners in the spawning zone (eq. 8) over their **unfished equilibrium**, as in Table 3; not over the twin's |
| | `spawning_area_share` (time, stock) | those spawners over all mature biomass at that moment |
| | `vulnerable_biomass`, `movement_by_age` | eq. 21 and 13 |
| observed.nc | `catch`, `length_frequency`, `vulnerable_index` (time, fishery) | both stocks together |
| | `spawning_index` (time, stock), `stock_of_origin` (time, fishery, stock) | the index is NaN outside the spawning season |
| | `track_start`, `track_stock`, `track_zone` | electronic tags; 0 is an unknown stock or zone |
| | `told_moves`, `told_spawning_zone`, `told_spawning_season`, `told_flat_topped` | the structure that M3 is told |

There is no `catch_at_age` in observed.nc. The other built-in models, MFCL and SS3 take the two stocks for one, with
their mean biology, the first fleet's indices and no tags. They are scored against the stocks' sum.
"""  # noqa: E501
