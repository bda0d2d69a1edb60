"""Schools that imitate a fitted assessment of a real stock.

| | Needed | Used if there |
|---|---|---|
| MULTIFAN-CL | the plot report and its `.par` file. Of several reports, the highest number is taken | `.frq` (units, samples, the month of recruitment), `.tag`, `catch.rep` (a check), `labels.tmp` (names) |
| Stock Synthesis 3.30.12 or later | `Report.sso`, in full detail | the data file (real tag returns), `CompReport.sso` (a check on them), `forecast.ss` (benchmark years) |

Names match in any letter case, and each file may be packed as gz, bz2 or xz. Fits may be yearly, seasonal or have
quarters for years, and may start fished. SS3's may have two sexes, and a retrospective peel ends in its `Retro_year`.

A run with inputs and parameters but no report is evaluated once, in a copy, if its program is found by `--exe`,
`MFCL_EXE`, `SS3_EXE` or the PATH. MFCL needs one gradient for that: 2.4 GB and a minute for SPC's largest runs.

`--zones` is a zone table with the fit's regions, or `spc-5`, `spc-8` or `spc-9`. It may include land. A table by cell may have
a column for each of several maps, empty outside them: the one with as many zones as the fit is used.

`--sst` and `--soi` replace the stand-in. With `--effort`, a fishery's catch follows the effort of its gear, which is
guessed from LL, PS or PL in its name, or is longline if its catch is in fish. Without it, the fishery has
[assumed grounds](#assumed-grounds). `--set 'fisheries.*.grounds=even'` makes F even within a zone.

`--fit` may be repeated, or be a folder of fits. `NEW.toml` is then a set of truths, with a scenario for each beside it.

These are refused, with the reason: MFCL fits of several sexes or species; SS3 before 3.30.12, or with empirical
weights at age; steps shorter than a quarter; and a fit whose spawners the schools cannot keep within a factor of 2.

### The reconciliation

Before any school is simulated, what the fit's files state is worked out again from the numbers at age, selectivities
and catches that were read. In a series, each year's difference counts whatever its sign.

| Quantity | Set against | Warning above |
|---|---|---|
| Spawners | the report's | 3%; refused above 50% |
| Catch in tonnes, by zone and fishery | SS3's dead catch; MFCL's harvest ratio, predicted catch and `catch.rep` | 10%; refused above 50% in all |
| Catch in fish, likewise | SS3's dead catch; MFCL's F and predicted catch | 15% |
| Mean length and weight, by fishery and index | what SS3 expects | 5% and 15% |
| | for MFCL, whose report lacks them, the real samples | 15% and 40% |
| Tag returns | MFCL's report, or `CompReport.sso` | 2% |
| Years | those whose data were fitted | any |

After the schools have run, there is a warning if recruits were corrected by over 5% on average or 25% in a year, if a
reference point or depletion is over 10% from the fit's, or if the share of tags returned is over a fifth from the real.
Fish pile up, and are warned of, where a cell holds over 3% of the stock and five times its zone's mean.

### What is taken over from the fit

| In the fit | In the schools |
|---|---|
| A cohort recruits at once | It recruits over the three months of its quarter |
| A plus group | Ages go on until under 0.3% of the unfished spawners are older |
| M at age | The M at length that best gives its survivorship |
| Selectivity at age | The one at length that gives the same lengths in the catch. It changes by year as the fit's does, and is pooled over seasons and sexes |
| A catch that MFCL was not given | Its prediction |
| MFCL's years, if they begin in another month | They begin in January, and every date moves with them |
| MFCL's correction for bias (age flag 161) | The curve of mean recruits, whose steepness is 0.01 to 0.03 above the stated one |
| Spawning output in eggs | Spawners in proportion to it, counted at the quarter's start that is nearest the spawning time |
| MFCL weighs a fish the same all step | Fish grow each month, and have the fit's sizes when they are caught. On the first day of a quarter they are lighter, so total biomass is 4% below MFCL's for yellowfin and 12% for skipjack |
| Maturity | Shifted by up to 3 months, to give the fit's unfished spawners per recruit. With two sexes, only females count |
| An index fishery | It samples its zone evenly, counts fish, and has errors like the fit's residuals. In MFCL it has fish flag 92 or a token catch. A zone's index is the longest that the fit uses in its last three years |
| Size samples | In the same quarters, but no larger than the random sample whose mean length is as noisy about the fit's |
| Tag groups | Released where those of `--tags` were, or else in three cells of their zone, with the fit's reporting rate for each group and fishery |
| Movement between regions | Not used: an operating model that shares it would test nothing |
"""  # noqa: E501
