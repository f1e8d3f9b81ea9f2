"""The ocean-target transformation: offsets that make the retrieval agree with a reference."""

from l2proc.calibration.departures import find_departures
from l2proc.calibration.estimate import estimate_calibration
from l2proc.calibration.tally import Tally

__all__ = ["Tally", "estimate_calibration", "find_departures"]
