"""The integrated model: statistical catch at length, by quarter, zone and age. Only fitting it needs JAX.

It is of the family of MULTIFAN-CL (Fournier et al. 1998; Hampton and Fournier 2001) and Stock Synthesis, and shares no
code of dynamics with any simulator. It needs `pip install ".[integrated]"`. It takes the school model's data, and the
scenario's `[assessment]` says which of them it gets and what it is told. `schoolsim fit integrated FOLDER` fits the
data and biology of a real MFCL or SS3 run.

| Part | Here |
|---|---|
| Ages | Quarterly classes with a plus group. One more class holds the fish that recruit after a quarter has begun |
| Growth | As told, or von Bertalanffy's curve with an SD that is linear in length. Fish are caught a month older than the quarter's start |
| M | As told, or times an estimated factor, which may be a broken line in log age with four knots |
| Recruits | Beverton-Holt in all zones' spawners, with a deviation for each quarter, shares by season and zone, and yearly deviations of those. The curve is that of mean recruits |
| Start | A steady stock, unfished or under an estimated F, with a deviation for each cohort |
| Movement | One rate each way between linked zones, which rises as a power of length |
| Catches | Known, in tonnes, and taken from the quarter's mean stock. A harvest above 0.7 a quarter is cut and penalised |
| Selectivity | By length, and constant: logistic, or a cubic spline in logs that is 0 below the smallest fish measured. A fishery with no samples takes another's |
| Indices | Lognormal, with the SDs and the shared catchability of [the exports](programs.md) |
| Lengths, weights | Multinomial at their effective size, in about 30 bins |
| Otoliths | Each fish's age given its length, with the told error of reading |
| Tags | Negative binomial by group, quarter and fishery, with one estimated overdispersion. `assessment.early_returns` says how those before mixing are treated. If they are fitted, each quarter since release has an availability, which varies among groups with an assumed SD of 0.7 |
| Reference points | Of one pool under the fishing of the three years before the last, as the truth's are |

Every parameter has a normal prior on its log or logit, listed in `parameters.py`. They are wide, but for the assumed SDs
of recruitment. The search starts from the data alone and runs L-BFGS. It has converged when the Hessian, from
differences of the gradient, is positive definite and Newton's step is under 0.01 standard errors. CVs are by the delta
method. They take the model and the data's stated precision to be right, and those of WCPFC's ratios are for its own years.

A fit is `uninformative` if its last spawners have a CV over 1. Its `reason` names what is at a bound, and what the data do
not determine, which is a parameter whose standard error is over 80% of its prior's SD. `--json` gives their places.

The model is compiled once for each shape of data, and kept in `~/.cache/schoolsim/jax`, or in
`JAX_COMPILATION_CACHE_DIR`. In a closed loop it has room for all the years, and starts from its last fit.

For a real run, the sexes are pooled, every zone is linked to every other, and each index has its own catchability. A
fishery is logistic if the run's is flat-topped, and shares a curve if the run's does. An index's SD is its scatter
about a running mean. A sample counts as the random one whose mean would vary as much, up to 100 fish. Ages and effort
are not used.
"""  # noqa: E501
