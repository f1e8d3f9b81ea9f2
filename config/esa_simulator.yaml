# Level-1b from ESA's end-to-end simulator, SCEPS:
#
#   L2PROC_DATA=/srv/cimr l2proc run esa_simulator.yaml
#
# These choices follow the simulator's published description. They have been run only on files
# that l2proc wrote in the same layout. Outside its test card the simulator makes brightness up,
# and such samples look valid.
version: 1

input:
  l1b: ${L2PROC_DATA}/sceps/*.nc
  # A file may declare the noise of five samples together, 0.3 K. If l2proc warns that the data
  # are noisier than declared, set this to 0.67.
  nedt: null

ancillary:
  time: 2016-12-17T12:00 # the day of the polar scene; the files are dated January 2028
  sst: ${L2PROC_DATA}/sst/{time:%Y%m%d}*.nc
  sea_ice: ${L2PROC_DATA}/sst/{time:%Y%m%d}*.nc
  wind: ${L2PROC_DATA}/era5/{time:%Y%m}.nc
  atmosphere: ${L2PROC_DATA}/era5/{time:%Y%m}.nc
  sky: 2.73

# The scenes have no Faraday rotation, galaxy or sun glint, and files with `apc` in their names
# are already in the surface's polarisation basis.
corrections:
  rotation: none
  sky_glint: none
  sun_glint: none

output:
  directory: ${L2PROC_DATA}/l2/sceps
  grid: EASE2_N36km
