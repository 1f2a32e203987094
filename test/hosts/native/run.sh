#!/usr/bin/env bash
# The native client on Linux: the suites plain and under sanitizers, the fuzzer, the exports and the install.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/../../../scripts/lib/system.sh"
source "$PROJECT/scripts/lib/native.sh"
source "$PROJECT/scripts/lib/roots.sh"
make_scratch
cd "$PROJECT" || exit
SENTINEL_TEST_SIDECAR=$(sidecar_for linux-x64)
SENTINEL_TEST_NODE=$(sidecar_for linux-x64 node)
export SENTINEL_TEST_SIDECAR SENTINEL_TEST_NODE SENTINEL_BRIDGE_HOME=$SCRATCH/home GTEST_BRIEF=1
options=(-DSENTINEL_BRIDGE_TESTS=ON -DCMAKE_BUILD_TYPE=Debug)

echo "--- built as it ships, in a root with glibc 2.31"
build_native test-old-glibc "${options[@]}" --toolchain "$PROJECT/plugin/native/cmake/linux.cmake" \
  "-DCMAKE_SYSROOT=$(sysroot amd64)" -DCMAKE_SYSTEM_PROCESSOR=x86_64 -- sidecar_tests
tests=build/test-old-glibc/test/native/sidecar_tests
in_root "$(bullseye_root)" "$tests"

cp -r "$(released)/dist/sidecars/linux-x64/sentinel-sidecar" "$SCRATCH/released"
for folder in "$SENTINEL_TEST_NODE" "$SCRATCH/released"; do
  echo "--- with the Node sidecar in ${folder#"$SCRATCH/"}"
  SENTINEL_TEST_SIDECAR=$folder in_root "$(bullseye_root)" "$tests" '--gtest_filter=-Host*:Sidecar.That*'
done

for sanitizers in address,undefined thread; do
  echo "--- sanitizers: $sanitizers"
  name=test-${sanitizers%,*}
  build_native "$name" "${options[@]}" "-DSENTINEL_BRIDGE_SANITIZE=$sanitizers" -- sidecar_tests
  # Older sanitizer runtimes cannot cope with the address randomisation of newer kernels.
  setarch -R ctest --test-dir "build/$name" --output-on-failure --no-tests=error -R sidecar_tests
done

echo "--- fuzzer"
build_native fuzz -DSENTINEL_BRIDGE_TESTS=ON -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ \
  -DSENTINEL_BRIDGE_SANITIZE=address,undefined,fuzzer-no-link -- frame_fuzzer
node test/hosts/native/fuzz-seeds.cjs "$SCRATCH/corpus"
setarch -R build/fuzz/test/native/frame_fuzzer -seed=1 -runs=150000 -max_len=2048 -artifact_prefix="$SCRATCH/" \
  "$SCRATCH/corpus" 2>&1 | tail -n 30 | grep -vE 'NEW|REDUCE|^"|######'

echo "--- exports"
build_native linux-x64 -- sentinel_bridge_static sentinel_bridge_shared
library=build/linux-x64/plugin/native/libsentinel_bridge.so
diff <(nm -D --defined-only "$library" | awk '{ print $3 }' | sort) <(sort test/fixtures/c-symbols.txt)
if nm -C "${library%.so}_static.a" | grep -w flatbuffers; then fail "the archive could be mixed with a game's FlatBuffers"; fi
if readelf -d "$library" | grep -E 'NEEDED.*(stdc\+\+|gcc_s)'; then fail "the library needs a C++ runtime"; fi

echo "--- a C project finds the installed package"
cmake --install build/linux-x64 --prefix "$SCRATCH/prefix" >/dev/null
for kind in static shared; do
  cp -r examples/native-host "$SCRATCH/$kind"
  sed -i "s/PRIVATE sentinel_bridge::static/PRIVATE sentinel_bridge::$kind/" "$SCRATCH/$kind/CMakeLists.txt"
  cmake -S "$SCRATCH/$kind" -B "$SCRATCH/$kind/build" -DCMAKE_PREFIX_PATH="$SCRATCH/prefix" \
    -DCMAKE_C_FLAGS='-std=c99 -pedantic -Wall -Wextra -Werror' >/dev/null
  cmake --build "$SCRATCH/$kind/build" >/dev/null
  ln -s "$SENTINEL_TEST_SIDECAR" "$SCRATCH/$kind/build/sentinel-sidecar"
  PATH='' "$SCRATCH/$kind/build/native-host" --simulate | verify_check
done

echo "--- a sidecar that cannot be run says why"
mkdir "$SCRATCH/mount"
while read -r mode flag cause; do
  # shellcheck disable=SC2016 # the inner shell expands these
  as_root unshare --mount bash -ec 'mount -t tmpfs none "$1" && install -m "$2" "$SENTINEL_TEST_SIDECAR/sentinel-sidecar" "$1"
    mount -o "remount,$3" "$1" && ! "$4" --simulate "$1"' - "$SCRATCH/mount" "$mode" "$flag" "$SCRATCH/static/build/native-host" 2>"$SCRATCH/log"
  grep -m1 "$cause" "$SCRATCH/log"
  if grep antivirus "$SCRATCH/log"; then fail "it gives the general advice"; fi
done <<'END'
644 ro lost its run bit.*chmod a+x
755 noexec mounted with noexec
END

echo "--- the sample in the docs"
{
  printf '%s\n' '#include <sentinel_bridge.h>' '#include <stdio.h>' '#include <unistd.h>' '#define post_to_your_server puts' \
    '#define show(code, message) puts(message)' 'int main(void) {'
  doc_sample docs/native.md c | sed 's|/\* Each frame: \*/|for (int frame = 0; frame < 300; ++frame, usleep(16000))|'
  echo '}'
} | cc -x c - -o "$SCRATCH/static/build/sample" -I"$SCRATCH/prefix/include" -L"$SCRATCH/prefix/lib" -lsentinel_bridge
LD_LIBRARY_PATH=$SCRATCH/prefix/lib "$SCRATCH/static/build/sample" | verify_check
