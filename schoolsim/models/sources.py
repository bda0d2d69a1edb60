"""Where a run's inputs came from, for people."""

import re
from collections.abc import Mapping, Sequence

from schoolsim.scenario.section import STAND_IN


def input_summary(all_sources: Mapping[str, str], notes: Sequence[str]) -> str:
    """One line on the sources, then a line for each note on what was dropped from them."""
    sources = {
        name: source for name, source in all_sources.items() if name not in ("cells", "zones", "simulated_zones")
    }
    if not sources:
        line = "none but the scenario"
    elif set(sources.values()) == {STAND_IN}:
        line = f"the stand-in for {', '.join(sources)}"
    else:
        line = "; ".join(f"{name} from {_files_in(source)}" for name, source in sources.items())
    return "\n  ".join([f"Inputs: {line}.", *notes])


def _files_in(source: str) -> str:
    """A source without its checksums and its lists of fisheries."""
    parts = (re.sub(r" sha256:\w+", "", part).rpartition(": ")[2] for part in source.split("; "))
    return ", ".join(dict.fromkeys(parts))
