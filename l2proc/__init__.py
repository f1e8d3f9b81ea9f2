"""Level-2 sea surface salinity from the CIMR radiometer."""
