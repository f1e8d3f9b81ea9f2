version: 1
input:
  l1b: l1b/CIMR_L1B_SIM_20290301T203600.nc
  nedt: null
ancillary:
  sst:
    path:
    - ancillary/sst.nc
    variable: null
    units: null
    max_gap_hours: null
  wind:
    path:
    - ancillary/weather.nc
    variable: null
    units: null
    max_gap_hours: null
  atmosphere:
    path:
    - ancillary/weather.nc
    variable: null
    units: null
    max_gap_hours: null
  sea_ice:
    path:
    - ancillary/sst.nc
    variable: null
    units: null
    max_gap_hours: null
  rain:
    path:
    - ancillary/weather.nc
    variable: null
    units: null
    max_gap_hours: null
  salinity:
    path:
    - ancillary/salinity.nc
    variable: null
    units: null
    max_gap_hours: null
  tec: 20.0
  solar_flux: 80.0
  sky: null
  time: null
corrections:
  rotation: stokes
  sky_glint: geometric_optics
  sun_glint: kirchhoff
  atmosphere: single_layer
  roughness: two_scale
  calibration: null
retrieval:
  method: flat_sea
  dielectric: gw2020
  uncertainty:
    sst: 0.3
    wind_speed: 1.0
    wind_direction: 20.0
    model: 0.1
screening:
  land_fraction: 0.5
  near_land_km: 100.0
  ice_fraction: 0.15
  near_ice_km: 150.0
  rain_rate: 0.5
  wind_speed: 15.0
  cold_water: 278.15
  sun_glint: 0.5
  moon_angle: 5.0
  galactic_glint: 3.0
  rfi_spike: 3.0
  rfi_fourth_stokes: 3.0
  scan_offset: 1.5
  chi_squared: 11.0
  max_salinity: 45.0
output:
  directory: out
  grid: EASE2_N36km
  resampling: gaussian
  quicklook: false
  diagnostics: false
compute:
  scheduler: threads
  workers: null
  chunk_scans: 64
  wait_minutes: 60.0
