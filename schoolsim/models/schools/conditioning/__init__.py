"""Schools that imitate a fitted assessment of a real stock.

| | Needed | Used if there |
|---|---|---|
| MULTIFAN-CL | the plot report and its `.par` file. Of several reports, the highest number is taken | `.frq` (sample sizes, real mean lengths), `.tag`, `labels.tmp` (names) |
| Stock Synthesis 3.30.12 or later | `Report.sso`, in full detail | |

Each may be gzipped. Fits may be yearly, seasonal or have quarters for years, and may start fished. SS3's may have two
sexes.

`--zones` is a zone table with the fit's regions, or `spc-5` or `spc-9`. It may include land. A table by cell may have
a column for each of several maps, empty outside them: the one with as many zones as the fit is used.

`--sst` and `--soi` replace the stand-in. With `--effort`, a fishery's catch follows the effort of its gear, which is
guessed from LL, PS or PL in its name, or is longline if its catch is in fish. Without it, catch follows the fish, so
that F is even within a zone.

These are refused, with the reason: MFCL fits of several sexes or species; SS3 before 3.30.12, or with empirical
weights at age; steps shorter than a quarter; and a fit whose spawners the schools cannot keep within a factor of 2.
MFCL's `.age_length` file and SS3's ages are not used.

### What is taken over from the fit

| In the fit | In the schools |
|---|---|
| A cohort recruits at once | It recruits over the three months of its quarter |
| A plus group | Ages go on until under 0.3% of the unfished spawners are older |
| M at age | The M at length that best gives its survivorship |
| Selectivity at age | The one at length that gives the same lengths in the catch. One that changes is averaged |
| MFCL weighs a fish the same all step | Fish grow each month, and have the fit's sizes when they are caught. On the first day of a quarter they are lighter, so total biomass is 4% below MFCL's for yellowfin and 12% for skipjack |
| Maturity | Shifted by up to 3 months, to give the fit's unfished spawners per recruit. With two sexes, only females count |
| An index fishery | It samples its zone evenly, counts fish, and has errors like the fit's residuals. A zone's longest is its index |
| Tag groups | Released in three cells of their zone, with each fishery's mean reporting rate |
| Movement between regions | Not used: an operating model that shares it would test nothing |
"""  # noqa: E501
