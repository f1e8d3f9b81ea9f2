"""Departures from any number of granules, in bounded memory."""

import numpy as np

from l2proc.calibration.departures import Departures

_MOST_KEPT = 2_000_000  # ten orbits' worth, which give a mean to 0.0005 K


class Tally:
    """Keeps every sample up to a limit, and beyond it a repeatable random choice."""

    def __init__(self, most: int = _MOST_KEPT) -> None:
        self.samples = 0
        self.kept = Departures(np.empty(0), np.empty(0), np.empty(0), np.empty((2, 0)))
        self._most, self._lots, self._random = most, np.empty(0), np.random.default_rng(0)

    def add(self, departures: Departures) -> None:
        self.samples += len(departures.sst)
        lots = np.r_[self._lots, self._random.random(len(departures.sst))]
        drawn = np.argsort(lots)[: self._most] if len(lots) > self._most else slice(None)
        joined = (np.concatenate(pair, axis=-1) for pair in zip(self.kept, departures, strict=True))
        self.kept, self._lots = Departures(*(values[..., drawn] for values in joined)), lots[drawn]
