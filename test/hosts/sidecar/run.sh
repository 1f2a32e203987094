#!/usr/bin/env bash
# The Linux sidecars as they ship, and node-hid's native part, over a stand-in for the kernel's side of hidraw.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/../../../scripts/lib/system.sh"
source "$PROJECT/scripts/lib/native.sh"
source "$PROJECT/scripts/lib/roots.sh"
make_scratch
cd "$PROJECT" || exit
export SENTINEL_BRIDGE_HOME=$SCRATCH/home

small=$(sidecar_for linux-x64)
arm=$(sidecar_for linux-arm64)
node=$(sidecar_for linux-x64 node)
sanitized=$(locked release node test/hosts/sidecar/build-sanitized.mjs)
arm_root=$(sysroot arm64)
fake=$(fake_hidraw)
arm_fake=$(fake_hidraw --target=aarch64-linux-gnu "--sysroot=$arm_root")

echo "--- what ships"
check_glibc_floor {"$small","$arm","$node"}/sentinel-sidecar "$node/node-hid.node"
for folder in "$small" "$arm"; do
  diff <(LC_ALL=C ls "$folder") <(printf '%s\n' 70-sentinel-bridge.rules LICENSES.txt sentinel-sidecar)
  [ "$(du -sb "$folder" | cut -f1)" -le 2000000 ] || fail "$folder is over 2 MB"
  if readelf -d "$folder/sentinel-sidecar" | grep NEEDED | grep -vE '\[(lib(c|m|dl|pthread|rt)\.so|ld-linux)'; then
    fail "it needs more than glibc"
  fi
done
for name in QuickJS-ng libuv hidapi flatbuffers @noble/curves; do grep -q "^=== $name" "$small/LICENSES.txt"; done

# protocol TITLE FUZZ_RUNS COMMAND...
protocol() {
  echo "--- the protocol suite: $1"
  SENTINEL_TEST_FUZZ_RUNS=$2 SENTINEL_TEST_COMMAND=$(printf '%s\n' "${@:3}") npx jest test/sidecar/protocol
}
protocol "the small sidecar" 100 env "LD_PRELOAD=$fake" "$small/sentinel-sidecar"
# Older sanitizer runtimes cannot cope with the address randomisation of newer kernels.
protocol "under ASan and UBSan" 120 setarch -R env "LD_PRELOAD=$fake" "$sanitized"
protocol "on Arm, with glibc 2.31" 20 qemu-aarch64 -L "$arm_root" -E "LD_PRELOAD=$arm_fake" "$arm/sentinel-sidecar"
protocol "the Node sidecar" 20 env "LD_PRELOAD=$fake" "$node/sentinel-sidecar" "$node/sidecar.cjs"

echo "--- the rest"
# A root with nothing but glibc 2.31.
mkdir -p "$SCRATCH"/bare/{lib64,lib}
libraries=$(sysroot amd64)/lib/x86_64-linux-gnu
cp -L "$libraries"/lib{c.so.6,m.so.6,dl.so.2,pthread.so.0,rt.so.1} "$SCRATCH/bare/lib"
cp -L "$libraries/ld-linux-x86-64.so.2" "$SCRATCH/bare/lib64"
cp "$small/sentinel-sidecar" "$SCRATCH/bare"
export SCRATCH
SMALL=$small/sentinel-sidecar FAKE=$fake BARE_ROOT=$SCRATCH/bare \
  node --test --test-reporter=spec test/hosts/sidecar/*.test.cjs

echo "--- the C example and the shared library on Arm"
build_native arm64 --toolchain "$PROJECT/plugin/native/cmake/linux.cmake" "-DCMAKE_SYSROOT=$arm_root" \
  -DCMAKE_SYSTEM_PROCESSOR=aarch64 -- sentinel_bridge_shared
clang --target=aarch64-linux-gnu "--sysroot=$arm_root" -fuse-ld=lld -Iplugin/native/include examples/native-host/main.c \
  build/arm64/plugin/native/libsentinel_bridge.so "-Wl,-rpath,$PROJECT/build/arm64/plugin/native" -o "$SCRATCH/native-host"
# The kernel cannot start an Arm program by itself.
mkdir "$SCRATCH/emulated"
printf '#!/bin/sh\nexec qemu-aarch64 -L "%s" "%s"\n' "$arm_root" "$arm/sentinel-sidecar" >"$SCRATCH/emulated/sentinel-sidecar"
qemu-aarch64 -L "$arm_root" "$SCRATCH/native-host" --simulate "$SCRATCH/emulated" | verify_check
