#!/bin/sh
# Takes the program through each of its threaded parts under ThreadSanitizer, which fails it on the first race.
set -eu
export TSAN_OPTIONS=halt_on_error=1
out=build/races/results
rm -rf "$out"

race() {
  echo "quesat $*"
  build/races/bin/quesat "$@" >/dev/null
}
run() {
  scenario=$1
  shift
  # shellcheck disable=SC2046
  race run "examples/$scenario.toml" --out "$out/run" $(printf -- '--set %s ' time.duration_s=1800 planner.period_s=600 "$@")
}

run paper
run paper planner.relaxation=arc planner.provisioning=randomized demand.pairs=3
run paper planner.provisioning=exact planner.time_limit_s=5 demand.pairs=5
run paper planner.provisioning=refined planner.demand_aware=true planner.objective=fair
run paper planner.provisioning=refined lightpaths.handover=exact planner.period_s=6000 time.duration_s=12000
run paper lightpaths.handover=exact optics.model=physical ground.night_only=true ground.cloud_fraction=0.3 \
  constellation.failure_fraction=0.1 memory.size=5 fidelity.source=0.98 fidelity.floor=0.9
run paper lightpaths.architecture=dual_downlink optics.model=physical
run two-shells
run catalogue/scenario
run national/scenario
run dense-shell time.duration_s=300
run relay-chain time.duration_s=300 demand.unit=finite_key_bits
run micius time.duration_s=86400 time.slot_s=10
run small-mission time.duration_s=259200 planner.period_s=6000
race passes examples/catalogue/scenario.toml
race sweep examples/studies/paper-distance.toml --set time.duration_s=600 --out "$out/sweep"
