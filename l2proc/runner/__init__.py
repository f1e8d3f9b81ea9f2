"""From a job to its products."""

from l2proc.runner.campaign import run
from l2proc.runner.report import Outcome, Report

__all__ = ["Outcome", "Report", "run"]
