#!/usr/bin/env bash
# The server half with real neighbours: gates on redis-server, nginx, curl and jose, sqlite3, and the dashboard in Chromium.
# With SCREENSHOTS=docs/images it also takes the docs' picture.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/../../../scripts/lib/system.sh"
source "$PROJECT/scripts/lib/native.sh"
make_scratch
cd "$PROJECT" || exit
for suite in fleet gates production dashboard; do
  SENTINEL_BRIDGE_HOME=$SCRATCH/$suite timeout 200 node --test-reporter=spec "test/hosts/server/$suite.test.cjs"
done
RELEASED_CHECKOUT=$(released)
export SCRATCH RELEASED_CHECKOUT SENTINEL_BRIDGE_HOME=$SCRATCH/storage
as_root unshare --mount timeout 200 "$(command -v node)" --test-reporter=spec test/hosts/server/storage.test.cjs
