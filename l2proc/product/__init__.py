"""Level-2 files and their pictures."""
