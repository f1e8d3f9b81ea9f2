"""The compiled loops behind the stages: quick forms of what `physics` states plainly."""
