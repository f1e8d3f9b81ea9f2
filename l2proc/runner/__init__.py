"""From a job to its products."""
