#!/usr/bin/env bash
# Installs what the suites in test/hosts need, and runs them. Arguments choose some by name.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/lib/system.sh"
cd "$PROJECT" || exit

# The longest comes first, so that it does not run alone at the end.
all=(native)
for script in test/hosts/*/run.sh; do [[ $script == */native/* ]] || all+=("$(basename "$(dirname "$script")")"); done
[ $# -gt 0 ] || set -- "${all[@]}"
for suite in "$@"; do
  [ -f "test/hosts/$suite/run.sh" ] || fail "no suite is called $suite. There are: ${all[*]}"
done
install_for "$@"

# Suites spend much of their time waiting, so JOBS of them run at once. Each one's output is shown when it ends.
make_scratch
run_suite() {
  local started=$SECONDS verdict=passed
  bash "test/hosts/$1/run.sh" </dev/null >"$SCRATCH/$1.log" 2>&1 || { verdict=FAILED && echo "$1" >>"$SCRATCH/failed"; }
  echo "=== $1 $verdict in $((SECONDS - started)) s" >>"$SCRATCH/$1.log"
  locked output cat <(echo "=== $1") "$SCRATCH/$1.log"
}

touch "$SCRATCH/failed"
echo "Running: $*"
for suite in "$@"; do
  while [ "$(jobs -rp | wc -l)" -ge "${JOBS:-3}" ]; do wait -n; done
  run_suite "$suite" &
done
wait
mapfile -t failed <"$SCRATCH/failed"
echo "suites: $(($# - ${#failed[@]})) passed, ${#failed[@]} failed"
[ ${#failed[@]} -eq 0 ] || fail "failed: ${failed[*]}"
