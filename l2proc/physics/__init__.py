"""Published models as pure functions of arrays.

Units are kelvin, pss, m/s, degrees and GHz unless a docstring says otherwise. Loss is a positive
imaginary part. Stokes vectors run (V, H, third, fourth).
"""
