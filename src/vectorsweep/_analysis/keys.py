"""A key for each point, by which it is known wherever it stands."""

import hashlib
from functools import cache

import numpy as np

from vectorsweep._models.calculus import Values, varies


@cache
def _salt(name: str) -> np.ndarray:
    return np.frombuffer(hashlib.blake2b(name.encode(), digest_size=16).digest(), np.uint64)


def _mixed(numbers: object, salts: np.ndarray) -> np.ndarray:
    x = (np.asarray(numbers, float) + 0.0).view(np.uint64) + salts
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)) * 2:
        x = (x ^ (x >> np.uint64(shift))) * np.uint64(factor)
    return x ^ (x >> np.uint64(31))


def keys(values: Values) -> np.ndarray:
    """Two 64-bit words for each row: sums of salted SplitMix64 hashes of the values."""
    single = {name: float(value) for name, value in values.items() if not varies(value)}
    salts = np.array([_salt(name) for name in single], np.uint64).reshape(-1, 2).T
    words = _mixed(list(single.values()), salts).sum(axis=1, keepdims=True)
    for name in values.keys() - single.keys():
        words = words + _mixed(values[name], _salt(name)[:, None])
    return np.asarray(words)
