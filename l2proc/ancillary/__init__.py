"""From files as their producers publish them to fields on the swath."""

from l2proc.ancillary.fields import AncillaryFields, load_ancillary
from l2proc.ancillary.matching import FileMatcher, check_sources
from l2proc.ancillary.salinity import sample_salinity

__all__ = ["AncillaryFields", "FileMatcher", "check_sources", "load_ancillary", "sample_salinity"]
