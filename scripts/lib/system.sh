# shellcheck shell=bash
# Shared by the scripts that need system packages. They expect Debian or a relative, and root or sudo.
set -euo pipefail

PROJECT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${SENTINEL_BRIDGE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/sentinel-bridge}
export PROJECT CACHE
mkdir -p "$CACHE"

fail() {
  echo "error: $*" >&2
  exit 1
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo --preserve-env "$@"; fi
}

update_package_lists() {
  command -v apt-get >/dev/null || fail "this needs apt-get: run it on Debian 12 or later"
  # One unreachable third-party source must not stop the rest. A package that is really missing fails below.
  as_root apt-get update -qq >&2 || true
}

# Installs those of the named Debian packages that are missing.
need_packages() {
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}" >&2
  update_package_lists
  DEBIAN_FRONTEND=noninteractive as_root apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# cached NAME COMMAND...: prints the cache folder NAME, first having COMMAND fill it if it is not there.
# COMMAND gets a new folder as its last argument, so an interrupted run leaves nothing that looks finished.
cached() {
  local folder=$CACHE/$1
  shift
  if [ ! -d "$folder" ]; then
    as_root rm -rf --one-file-system "$folder.partial"
    mkdir "$folder.partial"
    "$@" "$folder.partial" >&2
    mv "$folder.partial" "$folder"
  fi
  echo "$folder"
}

# Sets SCRATCH to a folder that is removed when the script ends.
make_scratch() {
  SCRATCH=$(mktemp -d)
  trap 'as_root rm -rf --one-file-system "$SCRATCH"' EXIT
}

# Without this, a failure inside $(...) would go unnoticed.
shopt -s inherit_errexit
