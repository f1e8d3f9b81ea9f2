"""Frames, time, sun and moon, and polarisation bases."""
