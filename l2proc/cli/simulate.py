"""`l2proc simulate`."""

import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from l2proc import simulation
from l2proc.errors import JobError
from l2proc.simulation import Scenario


class Layout(StrEnum):
    A = "a"
    B = "b"


def simulate(
    directory: Annotated[Path, typer.Argument(help="The folder to fill.", file_okay=False)],
    start: Annotated[
        str, Option(metavar="TIME", help="When the first scan begins (UTC). It sets the place.")
    ] = Scenario.start.isoformat(),
    scans: Annotated[int, Option(min=1, max=4000, help="In a granule.")] = Scenario.scans,
    samples: Annotated[int, Option(min=1, max=2500, help="In a scan.")] = Scenario.samples,
    granules: Annotated[int, Option(min=1, max=100, help="One after another.")] = Scenario.granules,
    layout: Annotated[Layout, Option(case_sensitive=False, help="Flat or nested.")] = Layout.A,
    seed: Annotated[int, Option(min=0, help="For noise, errors and faults.")] = Scenario.seed,
    nedt: Annotated[float, Option(min=0, max=50, help="Noise in K per sample.")] = Scenario.nedt,
    ancillary_errors: Annotated[
        bool, Option(help="Give SST and wind the errors that a job assumes.")
    ] = Scenario.ancillary_errors,
    faults: Annotated[bool, Option("--faults", help="Add interference and bad scans.")] = False,
    offsets: Annotated[
        tuple[float, float], Option(metavar="V H", help="Calibration errors in K.")
    ] = Scenario.offsets,
    ripple: Annotated[float, Option(help="Their swing around the scan, in K.")] = Scenario.ripple,
    roughness: Annotated[str, Option(help="As corrections.roughness.")] = Scenario.roughness,
    dielectric: Annotated[str, Option(help="As retrieval.dielectric.")] = Scenario.dielectric,
    sky: Annotated[Path | None, Option(help="A survey map, in place of the built-in sky.")] = None,
) -> None:
    """Write synthetic Level-1b, ancillary files, the truth, and a job that runs them."""
    from l2proc.job.values import parse_time
    from l2proc.runner.resources import available_cpus

    try:
        begins = parse_time(start)
    except ValueError as error:
        raise JobError(f"--start {error}") from None
    if not 1980 <= begins.year < 2090:
        raise JobError(f"--start {start} is out of range. Choose a year from 1980 to 2089.")
    if not all(map(math.isfinite, (nedt, ripple, *offsets))):
        raise JobError("--nedt, --offsets and --ripple must be finite numbers, in K.")
    scenario = Scenario(
        start=begins,
        scans=scans,
        samples=samples,
        granules=granules,
        layout=layout.value,
        seed=seed,
        nedt=nedt,
        ancillary_errors=ancillary_errors,
        faults=faults,
        offsets=offsets,
        ripple=ripple,
        roughness=roughness,
        dielectric=dielectric,
        sky=sky,
    )
    job_file = simulation.simulate(directory, scenario, available_cpus())
    typer.echo(f"Wrote {granules} synthetic granule(s). Next: l2proc run {job_file}")
