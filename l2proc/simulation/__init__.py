"""Synthetic CIMR granules: an orbit, a scan and a made-up ocean, through the chain run forwards."""

from l2proc.simulation.folder import simulate
from l2proc.simulation.scenario import Scenario

__all__ = ["Scenario", "simulate"]
