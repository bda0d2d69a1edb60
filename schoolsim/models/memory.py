"""The limit on a model's size, which is checked before any memory is taken."""

from schoolsim.errors import InputError

LIMIT_GB = 16


def require_memory(what: str, gigabytes: float, remedy: str) -> None:
    if gigabytes > LIMIT_GB:
        raise InputError(
            f"{what} would need about {gigabytes:,.0f} GB a worker; the limit is {LIMIT_GB} GB. Use fewer {remedy}."
        )
