"""Stock Synthesis.

An export is fitted in its folder with `ss3 -nohess`. The files are for SS3 3.30.25, which is found on the PATH under
any of its release names, such as `ss3_opt_linux`. Reports of 3.30.12 and later are read.

| File | Holds |
|---|---|
| `data.ss` | a fleet for each fishery, catch, indices, size samples, ages at length and tags. Comments give each fleet's own name, and say what was filled, merged or left out |
| `control.ss` | the model |
| `starter.ss` | what is reported. Biomass at MSY can be read only while F is catch over biomass and the summary age is 0 |
| `forecast.ss` | MSY, from the fishing of the three years before the last; if these had no catch, of the last three with any |
| `quarters.csv` or `years.csv` | the date of each step |

### Conventions

| | In SS3 | In schoolsim's results |
|---|---|---|
| Time | a "year" is a quarter, numbered from 1 | dates |
| Age | quarters, from 0 | classes from 1: age 0 is class 1 |
| Fish | thousands, but single tags | fish |
| MSY and F at MSY | per quarter | per year |
| Spawning biomass | one sex, so all mature fish | both sexes. If your model has two, males mature as its females do |
| Length at age | half a month behind | at the start of the quarter |

**The half month.** The simulator's catch is on average one month older than the stock at the start of the quarter.
SS3's is a month and a half older. So its growth curve is set half a month behind the told one, and the catch has the
right sizes. The reader moves lengths and weights forward again, which makes biomass about 4% higher than `Bio_all` in
Report.sso. It does so when it finds the `#C` line of `data.ss` in the report. If you fix growth in your own control
file, use the same lag; estimated growth finds it. A brief report (detail 0) has no tables by age: it gives SS3's own
biomass, and no unfished stock, M or lengths.

### The model

| Part | Choice |
|---|---|
| Start | unfished equilibrium. R0 starts where the heaviest year's catch is 3% of the stock a quarter |
| Catch | tonnes, with hybrid F. A missing catch is effort times interpolated catch per effort; without effort, interpolated catch |
| Index | each zone's, on its index fishery, with an estimated extra SD. Catchability is constant, and shared in the regional layout |
| Selectivity | by length: logistic for longlines, and a six-knot spline (pattern 42) for other gears, which is 0 below the smallest fish sampled, or below the longest recruits if they are shorter. Both start from the samples. A fleet with none has a fixed guess |
| Recruitment | Beverton-Holt, a deviation each quarter with an assumed SD of 0.4, no bias adjustment, shares by zone that are constant unless `recruit_shares = "varying"` |
| Movement | between every pair of zones, or in the regional layout those that touch; a rate for young and one for old fish, with wide priors |
| Sizes | multinomial. Tails are pooled, and the regional layout has 4 cm bins. Weight bins are merged to span two length bins or more; SS3 has no scatter in weight at length |
| Tags | the 60 largest groups of one zone, quarter and age, which hold 96% or more of the fish in the five scenarios. Age is read from length on the told curve, or on the starting one if growth is estimated. No tag loss; one estimated overdispersion |

| `assessment.` | Fixed | `"estimated"` |
|---|---|---|
| `mortality_per_year` | a value for each age | at four ages, linear between them |
| `growth` | von Bertalanffy, or a K for each age if that misses by over 0.5%; SD linear in length | von Bertalanffy, and two SDs |
| `steepness` | kept within 0.201-0.999 | no prior |
| `reporting_rate` | by fleet | by fleet, with a wide prior |

`sizes`, `largest_sample_size`, `index`, `tags`, `mixing_quarters`, `catch_sd` and `effort_sd` go into `data.ss`.

The export refuses, with the remedy: no catch at all; a fishery whose every catch is missing; weights that were not
sampled; bins that do not divide the fish; fewer than five age classes.

### The cohort model

Its seasons are pooled, so a step and an age are years. Its fish keep one size all year, so the growth curve lags by
half a year and the plus group does not grow. SS3's own spawning biomass is therefore low in level, and the reader
corrects it. Selectivity is by age, with a value for each, and starts from the catch at age. Only the lengths are
fitted.

### How a fit is judged

| Status | When |
|---|---|
| failed | `warning.sso` has a fatal error; `console.log`, if there is one, does not reach the end; `Report.sso` (or `.gz`) is missing, cut short or has another number of steps; the objective or biomass is not finite; nothing was estimated; MSY is 0 |
| not converged | the gradient is above 0.01; log R0 is at a bound; the catch's likelihood term is above 1 with hybrid F; the Hessian, if asked for, is not positive definite; the search for MSY did not converge. The estimates are kept |
"""  # noqa: E501
