"""Experiments behind the figures in the documentation. They are not part of the package."""
