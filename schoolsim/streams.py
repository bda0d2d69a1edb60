"""Named random streams, so that changing one process leaves the draws of the others alone."""

import hashlib

import numpy as np


def stream(seed: int, realisation: int, name: str) -> np.random.Generator:
    """The generator of one random process in one realisation. Realisation 0 is shared by a whole batch."""
    name_key = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "little")
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(realisation, name_key))))
