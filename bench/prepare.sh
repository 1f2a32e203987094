#!/usr/bin/env bash
# Installs and builds what the named benchmark needs.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/../scripts/lib/system.sh"
source "$PROJECT/scripts/lib/native.sh"
cd "$PROJECT" || exit
need_packages libusb-1.0-0 libudev1
[ "$1" != sidecar ] || exit 0
node scripts/package-sidecar.mjs linux-x64 >/dev/null

case $1 in
  native) build_native bench -DSENTINEL_BRIDGE_BENCH=ON -DSENTINEL_BRIDGE_ADDON=ON ;;
  godot) need_packages unzip && node scripts/package-godot.mjs linux-x64 >/dev/null ;;
  unity)
    need_packages mono-mcs mono-runtime
    build_native bench -- sentinel_bridge_shared
    mcs -unsafe -optimize -warnaserror -out:build/bench/plugin/native/Bench.exe bench/unity/Bench.cs bindings/unity/Runtime/Core/*.cs
    ;;
esac
