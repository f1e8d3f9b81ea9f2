"""Synthetic CIMR granules: an orbit, a scan and a made-up ocean, through the chain run forwards."""

from pathlib import Path

from l2proc.simulation.scenario import Scenario

__all__ = ["Scenario", "simulate"]


def simulate(directory: Path, scenario: Scenario, workers: int = 1) -> Path:
    """`folder.simulate`, imported late so that the command line can read `Scenario` at once."""
    from l2proc.simulation import folder

    return folder.simulate(directory, scenario, workers)
