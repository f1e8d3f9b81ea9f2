"""The facet model of sea scattering by Chen, Zhang, Nie and Yin (2009)."""
