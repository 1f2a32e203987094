#!/usr/bin/env bash
# The server half with real neighbours: gates on redis-server, curl and jose, and the dashboard in Chromium.
# With SCREENSHOTS=docs/images it also takes the docs' picture.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/../../../scripts/lib/system.sh"
make_scratch
cd "$PROJECT" || exit
for suite in fleet gates dashboard; do
  SENTINEL_BRIDGE_HOME=$SCRATCH/$suite timeout 200 node --test-reporter=spec "test/hosts/server/$suite.test.cjs"
done
