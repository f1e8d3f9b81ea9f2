"""Small ancillary files, swaths and jobs."""

import netCDF4
import numpy as np
import xarray as xr

from l2proc.ancillary import load_ancillary
from l2proc.job import Job

NOON = np.datetime64("2029-03-15T12:00", "ns")
HOUR = np.timedelta64(3600, "s")
DAY = 24 * HOUR
LAT, LON = np.arange(-10.0, 11.0), np.arange(20.0, 41.0)


def swath_at(lat, lon, time=NOON, incidence=53.0):
    """A swath of these points; flat lists make one sample a scan."""
    arrays = np.broadcast_arrays(lat, lon, np.asarray(time, "datetime64[ns]"), incidence)
    shape = arrays[0].shape if arrays[0].ndim == 2 else (-1, 1)
    names = ("lat", "lon", "time", "incidence_angle")
    return xr.Dataset(
        {
            name: (("scan", "sample"), a.reshape(shape))
            for name, a in zip(names, arrays, strict=True)
        }
    )


def job_with(corrections=None, **ancillary):
    return Job.model_validate({
        "input": {"l1b": "l1b.nc"},
        "ancillary": {"sst": 290.0, "wind": 5.0} | ancillary,
        "corrections": corrections or {},
        "output": {"directory": "out"},
    })  # fmt: skip


def fields_at(lat, lon, time=NOON, /, *, incidence=53.0, **job):
    """The ancillary fields at some points, as flat arrays."""
    swath = swath_at(lat, lon, time, incidence)
    fields = load_ancillary(job_with(**job), swath).on(swath, slice(None))
    return {name: values.ravel() for name, values in fields.items()}


def write_netcdf(path, variables, form="NETCDF4", **attributes):
    """Write (dimensions, values, attributes) by name, exactly as they are given."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with netCDF4.Dataset(path, "w", format=form) as file:
        file.setncatts(attributes)
        for name, (dimensions, values, its_attributes) in variables.items():
            values, dimensions = np.asarray(values), dimensions.split()
            for dimension, size in zip(dimensions, values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            kind = str if values.dtype.kind == "U" else values.dtype
            fill = its_attributes.get("_FillValue")
            stored = file.createVariable(name, kind, dimensions, fill_value=fill)
            stored.set_auto_maskandscale(False)
            stored.setncatts({k: v for k, v in its_attributes.items() if k != "_FillValue"})
            stored[...] = values
    return path


def lat_lon(lat=LAT, lon=LON):
    return {
        "lat": ("lat", lat, {"units": "degrees_north"}),
        "lon": ("lon", lon, {"units": "degrees_east"}),
    }


def time_axis(times, name="time", **attributes):
    hours = (np.atleast_1d(times) - np.datetime64("1900-01-01")) / HOUR
    return {name: (name, hours, {"units": "hours since 1900-01-01"} | attributes)}


def write_grid(path, lat=LAT, lon=LON, times=NOON, levels=None, **fields):
    """Each field is (values, units or attributes), broadcast to (time, any levels, lat, lon)."""
    variables = lat_lon(lat, lon) | time_axis(times)
    if levels is not None:
        variables["level"] = ("level", levels, {"units": "millibars"})
    for name, (values, units) in fields.items():
        on_levels = levels is not None and np.ndim(values) == 3
        dimensions = "time level lat lon" if on_levels else "time lat lon"
        shape = [len(variables[dimension][1]) for dimension in dimensions.split()]
        attributes = units if isinstance(units, dict) else {"units": units}
        variables[name] = (dimensions, np.broadcast_to(values, shape), attributes)
    return write_netcdf(path, variables)


def by_step(*values):
    return np.array(values, float)[:, None, None]


def ionex_text(day, maps, hours=12, exponent=-1):
    """Maps on latitudes 87.5 to -87.5 by 2.5 and longitudes -180 to 180 by 5, and an rms map."""

    def line(text, label):
        return f"{text:<60}{label:<20}"

    def block(kind, number, values):
        hour = f"{day.year:6}{day.month:6}{day.day:6}{number * hours:6}{0:6}{0:6}"
        yield line(f"{number + 1:6}", f"START OF {kind} MAP")
        yield line(hour, "EPOCH OF CURRENT MAP")
        for row, counts in enumerate(np.broadcast_to(values, (71, 73))):
            yield line(f"{87.5 - 2.5 * row:8.1f}-180.0 180.0   5.0 450.0", "LAT/LON1/LON2/DLON/H")
            for start in range(0, 73, 16):
                yield "".join(f"{int(count):5}" for count in counts[start : start + 16])
        yield line(f"{number + 1:6}", f"END OF {kind} MAP")

    return "\n".join([
        line("     1.0            IONOSPHERE MAPS     GPS", "IONEX VERSION / TYPE"),
        line(f"{len(maps):6}", "# OF MAPS IN FILE"),
        line("    87.5 -87.5  -2.5", "LAT1 / LAT2 / DLAT"),
        line("  -180.0 180.0   5.0", "LON1 / LON2 / DLON"),
        line(f"{exponent:6}", "EXPONENT"),
        line("", "END OF HEADER"),
        *(text for number, values in enumerate(maps) for text in block("TEC", number, values)),
        *block("RMS", 0, 7),
        line("", "END OF FILE\n"),
    ])  # fmt: skip
