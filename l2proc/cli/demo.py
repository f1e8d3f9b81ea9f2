"""`l2proc demo`."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from l2proc.cli.run import run_and_print
from l2proc.cli.summary import shown
from l2proc.simulation import Scenario, simulate
from l2proc.simulation.scenario import MOSTLY_OCEAN

log = logging.getLogger(__name__)


def demo(
    directory: Annotated[
        Path, typer.Argument(help="The folder to work in.", file_okay=False)
    ] = Path("demo"),
    scans: Annotated[
        int, typer.Option(min=1, max=4000, help="Fewer make it quicker.")
    ] = Scenario.scans,
) -> None:
    """Simulate an orbit, retrieve its salinity, and compare that with the truth."""
    from l2proc.job import load_job
    from l2proc.runner.resources import available_cpus
    from l2proc.simulation.score import score

    log.info("Simulating %d CIMR scans over a made-up ocean, in %s", scans, directory)
    job_file = simulate(directory, Scenario(MOSTLY_OCEAN, scans), available_cpus())
    log.info("Running %s", job_file)
    report = run_and_print(load_job(job_file))
    if report.exit_status:
        raise typer.Exit(report.exit_status)

    granule = report.granules[0]
    typer.echo("\nError of single good samples against the synthetic truth, in pss\n")
    typer.echo(f"{'SST':<13}{'samples':>9}{'bias':>8}{'scatter':>9}{'error/uncertainty':>19}")
    for row in score(granule.products[0], directory / "truth" / granule.input.name):
        typer.echo("{:<13}{:>9,}{:>+8.2f}{:>9.2f}{:>19.2f}".format(*row))
    typer.echo(f"\nThe picture is {shown(granule.products[-1])}")
