"""A key for each point, by which it is known wherever it stands."""

import hashlib

import numpy as np

from vectorsweep._models.calculus import Values


def keys(values: Values) -> np.ndarray:
    """Two 64-bit words for each row: sums of salted SplitMix64 hashes of the values."""
    words = np.zeros((2, 1), np.uint64)
    for name in sorted(values, key=lambda name: np.ndim(values[name])):
        salt = np.frombuffer(hashlib.blake2b(name.encode(), digest_size=16).digest(), np.uint64)
        x = (np.atleast_1d(np.asarray(values[name], float)) + 0.0).view(np.uint64) + salt[:, None]
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)) * 2:
            x = (x ^ (x >> np.uint64(shift))) * np.uint64(factor)
        words = words + (x ^ (x >> np.uint64(31)))
    return words
