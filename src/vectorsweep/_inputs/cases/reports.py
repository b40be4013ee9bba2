"""Reported cases on the model's clock."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Reports:
    """Counts over days `first` up to but not including `stop`, from the study's start."""

    first: np.ndarray
    stop: np.ndarray
    cases: np.ndarray

    @classmethod
    def of(cls, table: pd.DataFrame, start: dt.date) -> "Reports":
        first, last = (
            (table[end] - pd.Timestamp(start)).dt.days.to_numpy() for end in ("start", "end")
        )
        return cls(first, last + 1, table["cases"].to_numpy(float))

    def where(self, keep: np.ndarray) -> "Reports":
        return Reports(self.first[keep], self.stop[keep], self.cases[keep])

    def usable(self, spin_up: int, days: int) -> np.ndarray:
        return (self.first >= spin_up) & (self.stop <= days)

    def in_training(self, holdout_after: dt.date | None, start: dt.date) -> np.ndarray:
        return self.stop - 1 <= ((holdout_after or dt.date.max) - start).days
