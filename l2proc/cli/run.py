"""`l2proc run`."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from l2proc.cli.logs import LogFormat, start_logging
from l2proc.cli.options import End, JobFile, Overrides, Start
from l2proc.cli.signals import Stopped, stopping_on_signals
from l2proc.cli.summary import describe
from l2proc.errors import L2procError

if TYPE_CHECKING:
    from l2proc.job import Job
    from l2proc.runner import Report

log = logging.getLogger(__name__)


def run(
    job_file: JobFile,
    start: Start = None,
    end: End = None,
    overrides: Overrides = None,
    force: Annotated[
        bool, typer.Option("--force", help="Also redo products that are up to date.")
    ] = False,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a copy of the JSON report here.")
    ] = None,
    log_format: Annotated[LogFormat, typer.Option(help="Lines for people, or JSON.")] = (
        LogFormat.TEXT
    ),
    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", help="Show only warnings and errors.")
    ] = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="Show where unexpected errors arise.")
    ] = False,
) -> None:
    """Make the products of a job that are missing or stale."""
    level = logging.DEBUG if verbose else logging.WARNING if quiet else logging.INFO
    start_logging(log_format, level)
    try:
        with stopping_on_signals():
            from l2proc.job import load_job

            job = load_job(job_file, overrides or ())
            result = run_and_print(
                job, start=start, end=end, force=force, log_format=log_format, report_copy=report
            )
    except Stopped as stopped:
        log.warning("Stopped by %s. Run the same command again to finish.", stopped.signal.name)
        raise typer.Exit(stopped.exit_status) from None
    except L2procError as error:
        if log_format is LogFormat.TEXT:
            raise
        log.error("%s", error)
        raise typer.Exit(error.exit_status) from None
    raise typer.Exit(result.exit_status)


def run_and_print(
    job: "Job",
    *,
    start: str | None = None,
    end: str | None = None,
    force: bool = False,
    log_format: LogFormat = LogFormat.TEXT,
    report_copy: Path | None = None,
) -> "Report":
    """Run a job with a progress bar if there is a terminal, and close with a summary."""
    from l2proc.runner.campaign import Campaign

    for_people = log_format is LogFormat.TEXT and log.isEnabledFor(logging.INFO)
    campaign = Campaign(job, start, end, force)
    try:
        with _progress_bar(shown=for_people and sys.stderr.isatty()) as on_progress:
            report = campaign.run(on_progress)
    except KeyboardInterrupt:
        if report_copy:
            campaign.report().write(report_copy)
        raise
    if for_people:
        typer.echo(describe(report, job.output.directory))
    else:
        log.info("Finished.", extra={"details": report.summary()})
    if report_copy:
        report.write(report_copy)
    return report


@contextmanager
def _progress_bar(shown: bool) -> Iterator[Callable[[float, int], None]]:
    if not shown:
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=False,
        speed_estimate_period=600,
    ) as bar:
        task = bar.add_task("Finding granules", total=None)
        yield lambda done, total: bar.update(
            task, completed=done, total=total, description=f"{int(done):,} of {total:,} granules"
        )
