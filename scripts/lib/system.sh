# shellcheck shell=bash
# Shared by the scripts that need system packages. They expect Debian or a relative, and root or sudo.
set -euo pipefail

PROJECT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${SENTINEL_BRIDGE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/sentinel-bridge}
export PROJECT CACHE
mkdir -p "$CACHE"
source "$PROJECT/scripts/lib/packages.sh"

fail() {
  echo "error: $*" >&2
  exit 1
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo --preserve-env "$@"; fi
}

# locked NAME COMMAND...: suites run side by side, and take turns at what they share.
locked() {
  local name=$1
  shift
  (
    flock 9
    "$@"
  ) 9>"$CACHE/$name.lock"
}

update_package_lists() {
  command -v apt-get >/dev/null || fail "this needs apt-get: run it on Debian 12 or later"
  # One unreachable third-party source must not stop the rest. A package that is really missing fails below.
  locked apt as_root apt-get update -qq >&2 || true
}

# Installs those of the named Debian packages that are missing.
need_packages() {
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ -z "${PACKAGES_SETTLED:-}" ] || fail "add ${missing[*]} to scripts/lib/packages.sh"
  echo "Installing ${missing[*]}" >&2
  update_package_lists
  DEBIAN_FRONTEND=noninteractive locked apt as_root apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# cached NAME COMMAND...: prints the cache folder NAME, first having COMMAND fill it if it is not there.
# COMMAND gets a new folder as its last argument, so an interrupted run leaves nothing that looks finished.
cached() {
  locked "$1" fill_cache "$CACHE/$1" "${@:2}" >&2
  echo "$CACHE/$1"
}

fill_cache() {
  [ ! -d "$1" ] || return 0
  as_root rm -rf --one-file-system "$1.partial"
  mkdir "$1.partial"
  "${@:2}" "$1.partial"
  mv "$1.partial" "$1"
}

# Adds a command to those that run when the script ends, before the earlier ones.
on_exit() {
  AT_EXIT="$1 || true; ${AT_EXIT:-}"
  trap 'eval "$AT_EXIT"' EXIT
}

# Sets SCRATCH to a folder that is removed when the script ends.
make_scratch() {
  SCRATCH=$(mktemp -d)
  on_exit "as_root rm -rf --one-file-system '$SCRATCH'"
}

# Without this, a failure inside $(...) would go unnoticed.
shopt -s inherit_errexit
