# The demo's synthetic orbit again, with a grid and the diagnostics. Run `make demo` first.
version: 1
input:
  l1b: ../demo/l1b
ancillary:
  sst: ../demo/ancillary/sst.nc
  sea_ice: ../demo/ancillary/sst.nc
  wind: ../demo/ancillary/weather.nc
  atmosphere: ../demo/ancillary/weather.nc
  rain: ../demo/ancillary/weather.nc
  salinity: ../demo/ancillary/salinity.nc
  solar_flux: 80
output:
  directory: ../demo/gridded
  grid: EASE2_G36km
  diagnostics: true
