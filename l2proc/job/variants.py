"""Jobs that the code derives from a user's."""

from typing import Any

from l2proc.job.models import Job


def with_keys(job: Job, **sections: dict[str, Any]) -> Job:
    """A copy with some keys of some sections replaced. The new values are not validated."""
    changed = {name: getattr(job, name).model_copy(update=keys) for name, keys in sections.items()}
    return job.model_copy(update=changed)
