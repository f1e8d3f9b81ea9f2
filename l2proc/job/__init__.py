"""The job file as typed models."""

from l2proc.job.loading import load_job
from l2proc.job.models import Job

__all__ = ["Job", "load_job"]
