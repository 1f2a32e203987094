#!/usr/bin/env bash
# Runs the suites in test/hosts, each of which installs what it needs. Arguments choose some by name.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/lib/system.sh"
cd "$PROJECT" || exit

all=()
for script in test/hosts/*/run.sh; do all+=("$(basename "$(dirname "$script")")"); done
[ $# -gt 0 ] || set -- "${all[@]}"
for suite in "$@"; do
  [ -f "test/hosts/$suite/run.sh" ] || fail "no suite is called $suite. There are: ${all[*]}"
done

failed=()
for suite in "$@"; do
  echo "=== $suite"
  started=$SECONDS
  bash "test/hosts/$suite/run.sh" </dev/null || failed+=("$suite")
  echo "=== $suite took $((SECONDS - started)) s"
done
echo "suites: $(($# - ${#failed[@]})) passed, ${#failed[@]} failed"
[ ${#failed[@]} -eq 0 ] || fail "failed: ${failed[*]}"
