#!/usr/bin/env bash
# The N-API transport in programs linked to Debian's libnode: the example, and the suites plain and under sanitizers.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/../../../scripts/lib/system.sh"
source "$PROJECT/scripts/lib/native.sh"
source "$PROJECT/scripts/lib/roots.sh"
RUN_IN=$(trixie_root)
make_scratch
cd "$PROJECT" || exit
export SENTINEL_BRIDGE_HOME=$SCRATCH/home GTEST_BRIEF=1
node dist/lib/cli/main.js sim identity >/dev/null
options=(-DSENTINEL_BRIDGE_TESTS=ON -DSENTINEL_BRIDGE_EXAMPLES=ON -DCMAKE_BUILD_TYPE=Debug)

echo "--- with the addon that cmake-js builds"
node scripts/build-addon.mjs 2>"$SCRATCH/log" || fail "$(cat "$SCRATCH/log")"
build_native embedded "${options[@]}" -- embedded-host embedded_tests
in_root "$RUN_IN" build/embedded/examples/embedded-host/embedded-host --simulate | verify_check
in_root "$RUN_IN" ctest --test-dir build/embedded --output-on-failure --no-tests=error -R embedded_tests

echo "--- client and addon under sanitizers"
build_native embedded-address "${options[@]}" -DSENTINEL_BRIDGE_ADDON=ON -DSENTINEL_BRIDGE_SANITIZE=address,undefined \
  -- sentinel_bridge_addon embedded_tests
# Node, OpenSSL and node-hid leak a little at exit. With stacks two frames deep, only what they allocate is excused.
printf 'leak:%s\n' libnode.so libcrypto.so node-napi-v4.node >"$SCRATCH/leaks"
export ASAN_OPTIONS=malloc_context_size=2 LSAN_OPTIONS=suppressions=$SCRATCH/leaks
SENTINEL_TEST_ADDON=build/embedded-address/plugin/native/addon/sentinel_bridge_addon.node \
  in_root "$RUN_IN" ctest --test-dir build/embedded-address --output-on-failure --no-tests=error -R embedded_tests
