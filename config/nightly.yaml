# The same command every night. It makes what is new, and retries what failed for late data:
#
#   15 3 * * *  L2PROC_DATA=/srv/cimr l2proc run /srv/cimr/nightly.yaml --quiet
version: 1

input:
  l1b: ${L2PROC_DATA}/l1b/**/*.nc

ancillary:
  sst: ${L2PROC_DATA}/sst/{time:%Y%m%d}*.nc # a daily analysis, such as a GHRSST Level 4
  sea_ice: ${L2PROC_DATA}/sst/{time:%Y%m%d}*.nc
  wind: ${L2PROC_DATA}/weather/{time:%Y%m%d}.nc
  atmosphere: ${L2PROC_DATA}/weather/{time:%Y%m%d}.nc

output:
  directory: ${L2PROC_DATA}/l2/nightly
  grid: EASE2_G36km
