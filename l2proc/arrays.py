"""Type names for numerical code."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# A number or an array of them, in and out alike. Type checkers cannot follow NumPy's broadcasting,
# so these two speak to the reader only.
Real: TypeAlias = Any
Complex: TypeAlias = Any
