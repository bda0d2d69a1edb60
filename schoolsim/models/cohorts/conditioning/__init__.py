"""Fits a cohort scenario to catches, and to indices or target reference points (Pallarés et al.).

Both have a row for each `year`, and may be one file. Only the scenario's years are used, and each needs a catch.
Choose them with `--set time.first_year=...` and `time.last_year`.

| File | Columns |
|---|---|
| `--catch` | tonnes for each fleet by its name; or for each gear (`longline`, `purse_seine`, `baitboat`, `other`); or one `catch` or `total`. Fleets that share a column keep the scenario's ratios of effort |
| `--index` | any with `cpue` or `index` in the name, each with its own catchability. `se_late` or `cv_late` holds the log-scale standard errors of `cpue_late` |

Columns of errors, limits and counts are not fitted as indices, and CVs of 3 or more are taken for percentages. A note
says so.

### What is fitted

Catches are taken as known: each year's effort is solved to take them, up to an F of 5. The fit has no noise. What you
give decides what happens to the two parameters of the recruitment curve, its size and its steepness (0.25-0.99):

| Given | Size | Steepness |
|---|---|---|
| catches alone | kept | kept |
| an index | fitted | fitted |
| one target | solved | kept, or fitted to an index |
| `f_msy` as the one target | kept, or fitted to an index | solved |
| two targets | solved | solved |

The fit minimises eq. 21, with each index weighted by its fleet's share of the yield (eq. 22). A target that cannot be
reached is an error that gives the range that can be. That range comes from a scan, so its ends are approximate. If two
stocks meet a target, the larger is taken.

The back-projection (eq. 13-17) follows each age back to its recruitment, gives earlier years the mean, and projects
forward to the given numbers. The result is `recruitment.given` in the new scenario.

### Departures from the paper

- It estimates three recruitment parameters. The third, σ, has no effect on a fit without noise, and is kept.
- Its early F comes from a delay-difference model, and is not printed. Here it is the F that takes the catches.
- The plus group is not projected back, as it is no single cohort.
- Its catch at age is not printed. Catches are matched in weight, under Table 3's selectivities.
"""  # noqa: E501
