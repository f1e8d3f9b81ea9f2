"""The ocean-target transformation: offsets that make the retrieval agree with a reference."""

from l2proc.calibration.departures import find_departures
from l2proc.calibration.estimate import Tally, estimate_calibration

__all__ = ["Tally", "estimate_calibration", "find_departures"]
