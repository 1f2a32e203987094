#!/usr/bin/env bash
# Installs and builds what the named benchmark needs, in build/bench.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/../scripts/lib/system.sh"
source "$PROJECT/scripts/lib/native.sh"
cd "$PROJECT" || exit
need_packages libusb-1.0-0 libudev1
make_scratch
ship() { packaging sidecar "$1" --runtime "$2" --out "build/bench/shipped/$3" >/dev/null; }
ship linux-x64 small small
cp "$(fake_hidraw)" build/bench
build_native bench -DSENTINEL_BRIDGE_BENCH=ON -DSENTINEL_BRIDGE_ADDON=ON

case $1 in
  sidecar) ship linux-x64 node node && ship win-x64 small windows ;;
  godot) need_packages unzip && packaging godot linux-x64 >/dev/null ;;
  unity)
    need_packages mono-runtime libmono-system-net-http4.0-cil
    source scripts/lib/dotnet.sh
    csharp build/bench/plugin/native/Bench.exe "$ON_MONO" -unsafe bench/unity/Bench.cs bindings/unity/Runtime/Core/*.cs
    ;;
esac
