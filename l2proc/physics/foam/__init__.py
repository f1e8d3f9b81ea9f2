"""Whitecaps: how much of the sea they cover, and how they emit."""
