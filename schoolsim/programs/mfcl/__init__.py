"""MULTIFAN-CL.

An export is fitted in its folder with `MFCL=path/to/mfclo64 sh doitall`.

| File | Holds |
|---|---|
| `sim.frq` (version 6) | catch, effort and size samples. Its comments give the key to the fisheries, and all that was left out or added |
| `sim.ini` | the biology that the assessment is told, and starting values. Its version, 1007, needs MFCL 2.2.7.6 or later, as do 1005 and 1006. For an older MFCL set `assessment.mfcl_ini_version` from 1001 to 1004. The doitall then finds out which release runs it. It stops a regional fit on one before 2.2.7.2, which would take each index's SD (fish flag 92) for a weight |
| `sim.tag` | releases and recaptures, if any can be used |
| `sim.age_length` | the otoliths, if any were sampled |
| `doitall` | the phases of the fit, with each flag explained. It stops at the first phase that fails. `RESUME=1` goes on from there, and `HESSIAN=1` adds standard errors |
| `mfcl.cfg` | buffer sizes |

Under `schoolsim assess`, your own doitall (`--control FILE`) may call `$MFCL`, `mfclo64` or `./mfclo64`. Its last
phase must set `1 190 1`. Hessian steps may follow that.

### Two layouts

| | Basic | Regional |
|---|---|---|
| By default for | one or two zones, the cohort model, and your own doitall | three zones or more |
| F | catch-errors: from effort and its deviates | catch-conditioned, as SPC now runs it: solved from the catch. A missing catch is filled |
| Indices | as the longlines' effort | index fisheries after the others, with one catchability |
| Longline selectivity | logistic | a spline that never falls |
| Movement, by season | between all regions | between those that touch |
| Shares of recruits | constant | varying, with an SD of 0.5 |

Both estimate one overdispersion of tag returns, and pull movement weakly towards its starting values.

### Conventions

- A region is a zone and an age class is a quarter. Rates are per quarter. Everything is dated to week 1 of months 1,
  4, 7 and 10. Longline catch is in fish, and other catch in tonnes.
- **Lengths at age are those of fish in the catch.** MFCL gives a class one length for the whole quarter, and the
  simulator's fish are on average a month older when caught than at its start. `sim.ini` has the older lengths. The
  reader takes that month of growth off lengths and biomasses, so its biomass is a few percent below that in MFCL's
  report.
- Fish that recruit in a quarter's second or third month and are caught in it have no class of their own. MFCL takes
  them from class 1.
- The first quarter is an unfished equilibrium. Catchability is constant. Gears other than longline have a spline of up
  to five nodes.
- The population scale starts where the best year's catch would be 3% of the unfished biomass each quarter.
- Recruits vary about a Beverton-Holt curve with an SD of 0.5. The run without fishing raises them along that curve, as
  happens in the simulator's twin. MSY uses F at age from the three years before the last, and is given per year.
- The curve is fitted to the logs of recruits, so it gives their median. Reference points are of their mean (age flag
  161), as SPC's and the truth's are. Set that flag in your own doitall too.

### Data that MFCL cannot take as they are

The rows on effort are of the basic layout.

| In the data | In the files |
|---|---|
| A fishery reports no catch | It is left out, and the others are renumbered |
| A fishery has one record | A second is added, with unknown catch and a token effort |
| A zone has no record in a quarter, or no fishery | A placeholder fishery takes one fish, with unknown effort |
| No effort, or effort that caught nothing | No record |
| Catch or effort is missing | `-1` |
| Both are missing | Effort is interpolated. The record is left out if the fishery never reports effort |
| A recapture has no record of its fishery, or comes before its release | It is left out and counted |
| A tag group has not mixed when the data end | It is left out |
| Maturity or a reporting rate is 0 | 1e-6, or 0.001 |
| No catch at all, under 12 quarters, under 6 age classes, or more recaptures than releases | An error that gives the remedy |

### Settings

| `[assessment]` | In MFCL |
|---|---|
| `mortality_per_year` | M and its offsets by age in `sim.ini`. Estimated: age flags 33 and 73 |
| `growth` | Known: a von Bertalanffy curve plus fixed offsets (parest flag 173), which together give the told lengths. Estimated: the curve alone (12-14), then its SD (15, 16). The first length stays under 1.5 times its start, as MFCL's tag likelihood pulls it up |
| `steepness` | In `sim.ini`. Estimated: age flag 162, with no prior |
| `reporting_rate` | One for each fishery in `sim.ini`. Estimated: under 0.99, with a weak prior at the starting value |
| `sizes` | Lengths (parest flag 141), weights (139) or both, with the robust normal likelihood |
| `largest_sample_size` | Each sample is scaled to the number that it counts as; fish flags 49 and 50 are 1. MFCL's ceiling is 1,000 |
| `index` | Longline effort is catch / index |
| `effort_sd` | The seventh column of a record is 1 / (2 SD²) (fish flag 66). Beside a longline index, other gears' effort is not standardised and gets an SD of at least 0.7 |
| `catch_sd` | Age flag 144 is 100 / (2 SD²) in the last phase |
| `tags`, `mixing_quarters` | `sim.tag`, and the tag flags of `sim.ini`. Returns during mixing are raised by the reporting rate only if it is estimated: unraised, they drive the estimate towards 1. Groups are pooled after 12 quarters, or after mixing if that is later |

### How a fit is judged

The reader takes the report of the doitall's last phase, or of a run that went on from it.

| Status | When |
|---|---|
| failed | There is no report, or only one of an earlier phase. It is cut short, holds a value that is not finite, or is older than its `.frq` or input `.par`. Its years, ages or catches are not those of the data. The objective is not finite |
| not converged | The largest gradient is above 0.1, the population scale is within 0.5 of its bounds (8 and 25), or the `.par` file is missing. The estimates are kept |
| converged | Otherwise |

Without `--hessian`, "converged" does not show that every parameter is identified. With it, MFCL's short list of
standard errors gives intervals for WCPFC's three ratios. Its full list, which your own doitall may ask for, adds
biomass and depletion.

### The cohort model

Its seasons are pooled, so there is one recruitment, movement and record a year, and ages and rates are yearly. Its
fish keep one size all year, so no growth is added or taken off. Only each zone's index fishery has standardised effort
and catch in fish. Longlines get a spline too, as their selectivity is dome-shaped.
"""  # noqa: E501
