"""Random numbers from a search's own state (xorshift64*), so that a seed repeats on any thread."""

from __future__ import annotations

import numpy as np

from routing.search.kernel.arrays import Array
from routing.search.kernel.compiled import inline


@inline
def uniform(random: Array) -> float:
    """From 0 up to, but not including, 1."""
    bits = random[0]
    bits ^= bits >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    bits ^= bits >> np.uint64(27)
    random[0] = bits
    return float(np.int64((bits * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@inline
def below(random: Array, count: int) -> int:
    return int(uniform(random) * count)
