"""The checks by which commissions accept or reject a model. They see only its data and its fits, never the truth.

`assess --diagnostics` writes `diagnostics.csv`, with `model, realisation, test, series, value, passed, note`.
`fit --diagnostics` prints the same, and `--plots` draws them. `--set diagnostics.NAME=...` changes a limit.

| Test | Value | Series | Given by |
|---|---|---|---|
| `mohns_rho` | The mean over peels of peel / full fit - 1, in the peel's last year | `spawners` or `biomass` | `integrated`, biomass models, SS3 |
| `failed_peels` | How many did not converge. Rho and MASE are of the others | | The same |
| `mase` | The mean absolute log error of each peel's forecast for its next year, over that of the last value seen in the same season | Each index and mean length, and `joint` for each kind | The same |
| `runs` | The p of Wald and Wolfowitz's test for too few runs of the residuals' signs | Each index and mean length | The same |
| `aspm` | The age-structured production model / the full fit - 1, in the last year | `spawners`, `depletion` | `integrated` |
| `profile` | The log-likelihood that a kind of data would gain at its own best scale, R0 or K | Each kind of data | `integrated`, biomass models |

A test that a model cannot give has no value, and its `note` says why. The first three are as ss3diags defines them
(Carvalho et al. 2021), but MASE pools the seasons. A peel keeps the later catches, and takes its recruits from the curve.
SS3 makes its own peels, from the control file's values, and leaves the later tag returns in them.

The production model (Maunder and Piner 2015) keeps the full fit's selectivity, movement and biology. It fits only the
indices, with recruits held to the curve by an SD of 0.01.
"""  # noqa: E501
