#!/bin/sh
# The paper's four experiments in its own setting; then, for its first three hours, with exact handover and with
# physical optics as well. The aperture is the one that the paper's lens loss implies.
set -eu
exact="--set time.duration_s=10800 --set lightpaths.handover=exact"
physical="$exact --set optics.model=physical --set optics.aperture_m=3"

sweep_all() {
  setting=$1
  shift
  for study in time-endpoints time-all distance pairs; do
    build/bin/quesat sweep "examples/studies/paper-$study.toml" --out "results/evaluation/$setting/$study" "$@"
    echo
  done
}

sweep_all paper
# shellcheck disable=SC2086
sweep_all exact $exact
# shellcheck disable=SC2086
sweep_all physical $physical
