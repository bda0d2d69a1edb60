"""The limit on a model's size, which is checked before any memory is taken.

Beyond these, an input or a model is refused with its size, before the memory is taken.

| What | Limit |
|---|---|
| A table, packed or unpacked | 200 MB; 3 million lines |
| A report of MFCL or SS3, packed or unpacked | 1 GB |
| A scenario file | 10 MB |
| Cells; squares in the box round them; zones | 100,000; 10 million; 1,000 |
| Cells times months | 100 million |
| Effort strata from one WCPFC file or stand-in gear | 50 million |
| Tagged fish | 10 million |
| SST: points on an axis; points near the grid; values read | 200,000; 30 million; 5 billion |
| The estimated arrays of one worker, in any operating model | 16 GB |
| Years | 1600 to 9000; 1,000 of run-in or projection |
| Length or weight bins | 2,000; 1,000 in the cohort and bluefin models |
| Realisations in a folder (`-n`); cases in a sweep | 100,000; 10,000 |

The school model's estimate leaves out a closed loop's projected years. Its length bins must reach `last_length_cm`, as
a fish weighs what the middle of its bin does. A run whose numbers overflow stops with an error. A ratio that has no
meaning, such as a catch rate without effort or MSY without fishing, is NaN.
"""

from schoolsim.errors import InputError

LIMIT_GB = 16


def require_memory(what: str, gigabytes: float, remedy: str) -> None:
    if gigabytes > LIMIT_GB:
        raise InputError(
            f"{what} would need about {gigabytes:,.0f} GB a worker; the limit is {LIMIT_GB} GB. Use fewer {remedy}."
        )
