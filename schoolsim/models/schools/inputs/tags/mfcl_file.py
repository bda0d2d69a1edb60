"""The release groups of a MULTIFAN-CL .tag file. Its recaptures are skipped."""

from pathlib import Path

from schoolsim.models.schools.inputs.months import month_number
from schoolsim.models.schools.inputs.tags.releases import Group
from schoolsim.tables.mfcl_tag_file import read_tag_file


def is_mfcl_tag_file(path: str | Path) -> bool:
    return Path(path).name.lower().endswith((".tag", ".tag.gz"))


def read_release_groups(path: str | Path) -> list[Group]:
    """In the file's order. A length is the middle of its bin."""
    length_cm, groups, *_ = read_tag_file(Path(path))
    return [
        Group(one.region - 1, int(month_number(one.year, one.month)), length_cm, one.fish, one.line, number)
        for number, one in enumerate(groups, 1)
    ]
