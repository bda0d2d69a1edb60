"""The cases and results of Soto et al. (2006), Tables 1 and 2. Each value is over that of their base case."""

CONFUSION_CVS = {"confusion 10%": 0.1, "confusion 20%": 0.2, "confusion 30%": 0.3}
UNREPORTED_SHARES = {"unreported 0-15%": (0, 0.15), "unreported 15-30%": (0.15, 0.3), "unreported 0-30%": (0, 0.3)}
QUANTITIES = {
    "r": "r",
    "K": "K",
    "msy": "MSY",
    "b_msy": "Bmsy",
    "f_msy": "Fmsy",
    "harvest_rate_weight": "F",
    "f_over_f_msy": "F / Fmsy",
    "b_over_b_msy": "B / Bmsy",
}
"""The last three are of the last year, which in the paper is 2001."""

# In the order of QUANTITIES, for bigeye. Table 2 gives its means and SDs for different pairs of cases.
_MEANS = {
    "confusion 10%": (0.9988, 1.0015, 0.9996, 1.0015, 0.9988, 0.9996, 1.001, 0.9995),
    "confusion 20%": (1.0011, 0.9997, 1.0001, 0.9997, 1.0011, 1.0006, 0.9997, 1.0003),
    "confusion 30%": (1.0016, 1.0037, 0.9995, 1.0037, 1.0016, 1.0032, 1.0027, 0.9986),
    "unreported 0-15%": (None, 1.0466, 0.8971, 1.0466, None, 1.0901, 0.9452, 0.9343),
    "unreported 15-30%": (None, 0.9333, 0.8, 0.9333, None, 1.0298, 0.9428, 0.8827),
}
_SDS = {
    "confusion 10%": (0.027, 0.0233, 0.0051, 0.0233, 0.027, 0.024, 0.0094, 0.0063),
    "confusion 20%": (0.0278, 0.0239, 0.0052, 0.0239, 0.0278, 0.0248, 0.0099, 0.0065),
    "confusion 30%": (0.0824, 0.0716, 0.0153, 0.0716, 0.0824, 0.0745, 0.03, 0.02),
    "unreported 0-15%": (None, 0.0339, 0.0291, 0.0339, None, 0.0093, 0.0047, 0.008),
    "unreported 0-30%": (None, 0.0656, 0.0562, 0.0656, None, 0.0654, 0.0494, 0.056),
}
MEANS, SDS = (
    {(case, name): value for case, row in table.items() for name, value in zip(QUANTITIES, row, strict=True) if value}
    for table in (_MEANS, _SDS)
)
