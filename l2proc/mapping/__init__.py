"""From the swath to maps: the gridded Level-2 product, and Level-3 composites."""
