"""Swap a model on one granule, in memory: `python examples/python_api.py demo/job.yaml`."""

import sys

import l2proc

job_file = sys.argv[1]
report = l2proc.run(l2proc.load_job(job_file))  # as `l2proc run` does
swath = l2proc.open_l1b(report.granules[0].input)

for roughness in ("two_scale", "empirical"):
    job = l2proc.load_job(job_file, [f"corrections.roughness={roughness}"])
    product = l2proc.process_swath(swath, job)  # an xarray.Dataset; nothing is written
    good = product.sea_surface_salinity.where(product.sea_surface_salinity_quality_level >= 4)
    print(f"{roughness}: {good.mean():.2f} pss")
