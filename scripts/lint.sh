#!/usr/bin/env bash
# The checks that need system packages. "npm run lint" has those that do not.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/lib/system.sh"
cd "$PROJECT" || exit
need_packages git shellcheck flatbuffers-compiler

sources() {
  git ls-files -z --cached --others --exclude-standard -- "$@"
}

sources '*.sh' .ci/run | xargs -0 shellcheck --external-sources
node scripts/generate-protocol.mjs --check
