"""Level-1b files of any known layout, read into one kind of swath."""

from l2proc.l1b.swath import open_l1b, sensing_period

__all__ = ["open_l1b", "sensing_period"]
