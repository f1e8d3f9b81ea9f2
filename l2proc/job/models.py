"""The sections and keys of a job."""

from datetime import datetime
from pathlib import Path
from typing import Literal

from pydantic import Field

from l2proc.job.screening import Screening
from l2proc.job.section import Section


class Source(Section):
    """The files that hold an ancillary field."""

    path: tuple[Path, ...]
    """Files, folders, globs or templates such as `era5/{time:%Y%m%d}.nc`."""
    variable: str | tuple[str, ...] | dict[str, str] | None = None
    """The variable's name, where it is not a usual one."""
    units: str | dict[str, str] | None = None
    """Its units, where the file's are missing or wrong."""
    max_gap_hours: float | None = Field(None, gt=0)
    """How far in time the data may lie from a sample. The default suits the field."""


class Input(Section):
    """The Level-1b granules."""

    l1b: tuple[Path, ...]
    """A file, a folder, a glob, or a list of them."""
    nedt: float | None = Field(None, gt=0, le=50)
    """Noise in K per sample. By default it is read from the file, or else estimated."""


class Ancillary(Section):
    """Fields from other sources."""

    sst: Source | float
    """Sea surface temperature; a constant is in K."""
    wind: Source | float
    """Wind at 10 m, as components or as speed with or without direction; a constant is in m/s."""
    atmosphere: Source | None = None
    """Air temperature, pressure and water vapour. By default they are guessed, and flagged."""
    sea_ice: Source | float | None = None
    """Sea-ice concentration; a constant is a fraction."""
    rain: Source | float | None = None
    """Rain rate; a constant is in mm/h."""
    salinity: Source | float | None = None
    """The first guess, and the reference for calibration; a constant is in pss."""
    tec: Source | float | None = None
    """IONEX maps, for `rotation: model`; a constant is in TECU."""
    solar_flux: Source | float | None = None
    """Solar flux tables; a constant is in sfu at 1.4 GHz. By default the sun is quiet."""
    sky: Path | float | None = None
    """A survey map, or a uniform sky in K. By default, the built-in model."""
    time: datetime | None = None
    """Take ancillary data at this UTC time instead of the granule's."""


class Corrections(Section):
    """The models that turn Level-1b brightness into that of a flat sea."""

    rotation: Literal["stokes", "model", "l1b", "none"] = "stokes"
    """Polarisation rotation: measured, modelled (Ludwig-3 and Faraday), or the file's angles."""
    sky_glint: Literal["geometric_optics", "none"] = "geometric_optics"
    """Reflection of the galaxy. The uniform sky is removed in either case."""
    sun_glint: Literal["kirchhoff", "facet", "none"] | Path = "kirchhoff"
    """Reflection of the sun: a model, or a table from `l2proc tables sun-glint`."""
    atmosphere: Literal["single_layer", "profile", "precomputed", "none"] = "single_layer"
    """From surface fields, from pressure levels, or as transmittance, tb_up and tb_down."""
    roughness: Literal["two_scale", "empirical", "none"] | Path = "two_scale"
    """Wind and foam: a model, or a table from `l2proc tables roughness`."""
    calibration: Path | None = None
    """Offsets from `l2proc calibrate`."""


class Uncertainty(Section):
    """Standard errors of what the retrieval takes as known."""

    sst: float = Field(0.3, ge=0)
    """K."""
    wind_speed: float = Field(1.0, ge=0)
    """m/s."""
    wind_direction: float = Field(20.0, ge=0)
    """Degrees."""
    model: float = Field(0.1, ge=0)
    """K, in each polarisation."""


class Retrieval(Section):
    """The inversion."""

    method: Literal["flat_sea", "joint"] = "flat_sea"
    """Fit salinity alone, or with wind and SST."""
    dielectric: Literal["gw2020", "klein_swift", "meissner_wentz", "boutin2023"] = "gw2020"
    """The permittivity of seawater."""
    uncertainty: Uncertainty = Uncertainty()


class Output(Section):
    """What is written."""

    directory: Path
    """The folder for products."""
    grid: str | None = None
    """Also write a gridded file on this grid."""
    resampling: Literal["gaussian", "backus_gilbert"] = "gaussian"
    """The weights that take samples to the grid."""
    quicklook: bool = True
    """Also draw a PNG map."""
    diagnostics: bool = False
    """Also write the brightness after every stage, and every correction."""


class Compute(Section):
    """Where the work runs. Results do not depend on it."""

    scheduler: str = "threads"
    """`threads`, `processes`, or the address of a dask.distributed scheduler."""
    workers: int | None = Field(None, ge=1)
    """Threads or processes. By default, the CPUs that this process may use."""
    chunk_scans: int = Field(64, ge=1)
    """Scans in one task."""


class Job(Section):
    """Everything that a run needs to know."""

    version: Literal[1] = 1
    """The version of the job format."""
    input: Input
    ancillary: Ancillary
    corrections: Corrections = Corrections()
    retrieval: Retrieval = Retrieval()
    screening: Screening = Screening()
    output: Output
    compute: Compute = Compute()
