"""Where the shipped tables live."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
AUX_DATA = _PACKAGE / "aux_data"
if not AUX_DATA.is_dir():  # a checkout keeps it beside the package
    AUX_DATA = _PACKAGE.parent / "aux_data"

LAND_TABLE = AUX_DATA / "land.nc"
ROUGHNESS_TABLE = AUX_DATA / "roughness.nc"
SKY_TABLE = AUX_DATA / "sky_model.nc"


def sun_glint_table_path(choice: str | Path) -> Path:
    """The shipped table of a model, `kirchhoff` or `facet`; a path stands for itself."""
    return choice if isinstance(choice, Path) else AUX_DATA / f"sun_glint_{choice}.nc"
