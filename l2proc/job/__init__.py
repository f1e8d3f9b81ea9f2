"""The job file as typed models."""

from l2proc.job.models import Job

__all__ = ["Job"]
