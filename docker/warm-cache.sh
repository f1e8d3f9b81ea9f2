#!/bin/sh
# Compile the kernels of every model, by running each on a few simulated scans.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export MPLCONFIGDIR="$scratch/matplotlib"

run() {
    l2proc run "$scratch/job.yaml" "$@"
}

l2proc simulate "$scratch" --scans 8
run
run --set retrieval.method=joint --set corrections.rotation=model --set output.diagnostics=true
run --set output.grid=EASE2_G36km
run --set output.grid=EASE2_G36km --set output.resampling=backus_gilbert
chmod -R a+rX "$NUMBA_CACHE_DIR"
