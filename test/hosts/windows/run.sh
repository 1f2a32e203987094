#!/usr/bin/env bash
# The Windows build of the native client, under Wine, against the real Windows sidecar folder.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/../../../scripts/lib/system.sh"
source "$PROJECT/scripts/lib/native.sh"
source "$PROJECT/scripts/lib/roots.sh"
root=$(trixie_root)
make_scratch
cd "$PROJECT" || exit

build_native test-windows --toolchain "$PROJECT/plugin/native/cmake/mingw.cmake" -DCMAKE_BUILD_TYPE=Debug \
  -DSENTINEL_BRIDGE_TESTS=ON -DSENTINEL_BRIDGE_EXAMPLES=ON

x86_64-w64-mingw32-objdump -p build/test-windows/plugin/native/sentinel_bridge.dll >"$SCRATCH/dll.txt"
diff <(awk '/DLL Name/ { print $3 }' "$SCRATCH/dll.txt") <(printf '%s\n' KERNEL32.dll msvcrt.dll)
diff <(sed -n '/Name Pointer\] Table/,/^$/s/.*\[ *[0-9]*\] //p' "$SCRATCH/dll.txt" | sort) <(sort test/fixtures/c-symbols.txt)

folder=$(sidecar_for win-x64)
node=$(sidecar_for win-x64 node)
[ "$(du -sb "$folder" | cut -f1)" -le 2000000 ] || fail "the sidecar folder is over 2 MB"
if x86_64-w64-mingw32-objdump -p "$folder/sentinel-sidecar.exe" | grep 'DLL Name: lib'; then fail "it needs mingw's DLLs"; fi
cp -r "$(released)/dist/lib" "$SCRATCH/released-lib"
export SENTINEL_TEST_SIDECAR=Z:${folder//\//\\} SENTINEL_TEST_NODE=Z:${node//\//\\} GTEST_BRIEF=1
locked release node test/hosts/windows/build-lock-holder.mjs "$SCRATCH/holder.exe"
export SENTINEL_TEST_RELEASED=Z:$SCRATCH/released-lib SENTINEL_TEST_LOCK_HOLDER=Z:$SCRATCH/holder.exe
SENTINEL_BRIDGE_HOME=Z:$SCRATCH/home in_wine "$root" "
  wineboot --init 2>/dev/null
  wine build/test-windows/test/native/sidecar_tests.exe
  # Under Wine, Node can write to a file but not to a Unix pipe.
  trap \"cat '$SCRATCH/lock.txt'\" EXIT
  wine '$node/sentinel-sidecar.exe' test/hosts/windows/lock.test.cjs >'$SCRATCH/lock.txt' 2>&1
  cp -al '$folder' '$SCRATCH/sentinel-sidecar'
  cp build/test-windows/examples/native-host/native-host.exe '$SCRATCH'
  wine '$SCRATCH/native-host.exe' --simulate >'$SCRATCH/check.json'"
as_root chmod -R a+rX "$SCRATCH/home"
SENTINEL_BRIDGE_HOME=$SCRATCH/home verify_check <"$SCRATCH/check.json"
