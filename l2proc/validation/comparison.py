"""Any number of products against a reference, in bounded memory, and the files that result."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from l2proc.errors import InputError
from l2proc.files.atomic import replacing
from l2proc.geometry.time import to_datetime
from l2proc.plots.captions import counted, printable
from l2proc.tables.land import load_land
from l2proc.validation.figure import draw_validation
from l2proc.validation.matching import GridMatcher, PointMatcher, describe_period
from l2proc.validation.references import Reading, read_reference
from l2proc.validation.retrievals import find_products, read_retrievals
from l2proc.validation.statistics import Statistics, of_quality, summarise

log = logging.getLogger(__name__)

_FIRST_COLUMNS = [
    "product",
    "time",
    "lat",
    "lon",
    "product_salinity",
    "reference_salinity",
    "difference",
]


@dataclass(frozen=True)
class Rules:
    """What counts as a match-up."""

    kind: str | None
    radius_km: float
    hours: float
    min_quality: int
    most: int


class Comparison(NamedTuple):
    description: str
    statistics: list[Statistics]
    files: list[Path]
    failures: int


def compare(
    products: list[Path], references: list[Path], folder: Path, rules: Rules, how: Reading
) -> Comparison:
    """Write the match-ups, their statistics and a figure. A bad file is logged and left out."""
    failures: list[InputError] = []
    try:
        kind, paths = find_products(products, rules.kind, failures)
        reference = read_reference(references, how, failures)
        if isinstance(reference, pd.DataFrame):
            matcher: PointMatcher | GridMatcher = PointMatcher(
                reference, rules.radius_km, rules.hours
            )
        else:
            matcher = GridMatcher(reference)
        matchups = _complete(_collect(paths, matcher, rules.most, failures))
    finally:
        for failure in failures:
            log.error("%s", failure)

    description = (
        f"{counted(len(paths), f'{kind} product')} against {printable(matcher.description)}"
    )
    if kind != "composite":
        description += f" and {rules.hours:g} h" * isinstance(matcher, PointMatcher)
        description += f"; quality level {rules.min_quality} or better"
    statistics, good = (
        summarise(matchups, rules.min_quality),
        of_quality(matchups, rules.min_quality),
    )
    files = [folder / name for name in ("matchups.csv", "statistics.csv", "validation.png")]
    _write_csv(matchups, files[0])
    _write_csv(pd.DataFrame(statistics), files[1])
    if good.empty:
        log.warning("No match-up has quality level %d, so the figure shows all.", rules.min_quality)
        draw_validation(matchups, statistics, description.rpartition(";")[0], files[2])
    else:
        draw_validation(good, statistics, description, files[2])
    return Comparison(description, statistics, files, len(failures))


def _collect(
    paths: list[Path], matcher: PointMatcher | GridMatcher, most: int, failures: list[InputError]
) -> pd.DataFrame:
    """All match-ups; or, if there are more than `most`, those that draw the lowest lots."""
    lots = np.random.default_rng(0)
    kept, found, cut = [], 0, 1.0
    times: list[float] = []
    for path in paths:
        try:
            retrievals = read_retrievals(path)
        except InputError as error:
            failures.append(error)
            continue
        if retrievals.table.empty:
            continue
        times += retrievals.period or retrievals.table["seconds"].agg(["min", "max"]).tolist()
        matched = matcher.match(retrievals)
        log.info("%s: %s", path.name, counted(len(matched), "match-up"))
        found += len(matched)
        if len(matched):
            matched = matched.assign(product=printable(path.name), lot=lots.random(len(matched)))
            kept.append(matched[matched["lot"] < cut])
        if sum(map(len, kept)) > most:
            kept = [pd.concat(kept, ignore_index=True).nsmallest(most, "lot").sort_index()]
            cut = kept[0]["lot"].max()
    if not times:
        raise InputError(
            "No match-ups: no product holds a salinity. See `l2proc plot FILE quality_flags`."
        )
    if not found:
        covered = describe_period(min(times), max(times))
        raise InputError(f"No match-ups. The products cover {covered}. {matcher.explain_failure()}")
    if found > most:
        log.info("Kept a random %s of %s match-ups. --most raises that.", f"{most:,}", f"{found:,}")
    return pd.concat(kept, ignore_index=True).drop(columns="lot")


def _complete(matchups: pd.DataFrame) -> pd.DataFrame:
    matchups["difference"] = matchups["product_salinity"] - matchups["reference_salinity"]
    matchups["coast_km"] = load_land().at(matchups["lat"], matchups["lon"])[1]
    for name in matchups.filter(like="seconds"):
        moments = to_datetime(matchups.pop(name).to_numpy().round())
        matchups[str(name).replace("seconds", "time")] = np.datetime_as_string(moments, "s", "UTC")
    return matchups[[*_FIRST_COLUMNS, *matchups.columns.drop(_FIRST_COLUMNS)]]


def _write_csv(table: pd.DataFrame, path: Path) -> None:
    wide = table.astype(dict.fromkeys(table.select_dtypes("floating"), float))
    with replacing(path) as partial:
        wide.round(4).to_csv(partial, index=False, compression=None)
