#!/bin/sh
# Fuzzes each reader for this many seconds, starting from the examples and from any further folders that are named.
set -eu
seconds=$1
shift
for reader in ${READERS:-catalogue stations fibre demand links documents}; do
  corpus="build/sanitize/corpus/$reader"
  mkdir -p "$corpus"
  QUESAT_FUZZ=$reader build/sanitize/bin/quesat_fuzz -max_total_time="$seconds" -max_len=3000 -timeout=10 -verbosity=0 \
    -print_final_stats=1 -artifact_prefix="$corpus-" "$corpus" examples "$@"
done
