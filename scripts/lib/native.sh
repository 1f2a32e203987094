# shellcheck shell=bash
# Building the native code, for the host suites.

# build_native NAME [CMAKE_OPTION...] [-- TARGET...]: builds in build/NAME, showing the output only on failure.
# RUN_IN, if set, is the Debian root to build in.
build_native() {
  locked "build-$1" configure_and_build "$@"
}

configure_and_build() {
  local folder=$PROJECT/build/$1 options=() prefix=() log
  shift
  while [ $# -gt 0 ] && [ "$1" != -- ]; do options+=("$1") && shift; done
  if [ -n "${RUN_IN:-}" ]; then prefix=(in_root "$RUN_IN"); else need_packages "${NATIVE_PACKAGES[@]}"; fi
  log=$("${prefix[@]}" cmake -S "$PROJECT" -B "$folder" -G Ninja -DSENTINEL_BRIDGE_WERROR=ON "${options[@]}" 2>&1 &&
    "${prefix[@]}" ninja -C "$folder" -j "$(nproc)" "${@:2}" 2>&1) || fail "$log"
}

# packaging SCRIPT [ARGUMENT...]: runs one of the package scripts, which share their build folders.
packaging() {
  locked release node "$PROJECT/scripts/package-$1.mjs" "${@:2}"
}

# sidecar_for PLATFORM [RUNTIME]: prints a freshly assembled sidecar folder in SCRATCH, with spaces and Japanese in its name.
sidecar_for() {
  packaging sidecar "$1" --runtime "${2:-small}" --out "$SCRATCH/$1-${2:-small}/ゲーム の sidecar"
}

# Prints the compiler options, one a line, that find the headers for plugin/runtime.
runtime_includes() {
  # shellcheck disable=SC2016 # it is JavaScript
  (cd "$PROJECT" && node --input-type=module -e '
    import { fetchSource } from "./scripts/lib/sources.mjs";
    console.log(`-isystem${fetchSource("quickjs").folder}\n-isystem${fetchSource("libuv").folder}/include`);')
  printf '%s\n' "-I$PROJECT/plugin/runtime" "-isystem$PROJECT/node_modules/node-hid/hidapi/"{hidapi,mac,windows}
}

# The commit that programs in the field were built from.
RELEASED=d7ad4df

# Prints a checkout of that release, with its Node module and its linux-x64 and win-x64 sidecar folders built.
released() {
  cached "released-$RELEASED" build_released
}

build_released() {
  git -C "$PROJECT" archive "$RELEASED" | tar -x -C "$1"
  (cd "$1" && env -u npm_config_local_prefix -u npm_package_json npm run --silent package:sidecar -- linux-x64 win-x64)
}

# fake_hidraw [CLANG_OPTION...]: prints a library to preload, built in SCRATCH. See test/support/fake-hidraw.c.
fake_hidraw() {
  local library
  library=$(mktemp -d "$SCRATCH/fake-XXXX")/libudev.so.1
  clang -shared -fPIC -O2 -fuse-ld=lld -Wall -Wextra -Werror "$@" "$PROJECT/test/support/fake-hidraw.c" -o "$library" \
    -Wl,-soname,libudev.so.1 "-Wl,--version-script=$PROJECT/test/support/fake-hidraw.map"
  echo "$library"
}

# background NAME COMMAND...: starts a server that ends with this script, and waits for its first line, in SCRATCH/NAME.
background() {
  rm -f "$SCRATCH/$1"
  "${@:2}" >"$SCRATCH/$1" 2>"$SCRATCH/$1.log" &
  on_exit "kill $!"
  until [ -s "$SCRATCH/$1" ]; do
    kill -0 $! 2>/dev/null || fail "$(cat "$SCRATCH/$1.log")"
    sleep 0.1
  done
}

# Starts "gate --dev", and the gates of test/support/sign-in-cases.cjs. Sets GATE_JSON, GATE_URL, SENTINEL_SERVER_KEY and
# SIGN_IN_STEPS.
start_gates() {
  export SIMULATED_DEVICES=$PROJECT/test/support/simulated-devices.json
  export SIGN_IN_STEPS=$SCRATCH/steps GATE_JSON GATE_URL SENTINEL_SERVER_KEY
  background stage node "$PROJECT/test/support/sign-in-stage.cjs" "$SIGN_IN_STEPS"
  background gate node "$PROJECT/dist/lib/cli/main.js" gate --dev --json --port 0 --data-dir "$(mktemp -d "$SCRATCH/gate-XXXX")"
  GATE_JSON=$(<"$SCRATCH/gate")
  GATE_URL=$(node -p 'JSON.parse(process.env.GATE_JSON).url')
  SENTINEL_SERVER_KEY=$(node -p 'JSON.parse(process.env.GATE_JSON).server_key')
}

# Reads a check from stdin, and fails unless OpenSSL finds it signed by the simulator in SENTINEL_BRIDGE_HOME.
verify_check() {
  node "$PROJECT/test/support/verify-check.cjs"
}

# check_glibc_floor BINARY...: fails if one needs a later glibc than docs/shipping.md says.
# An x86-64 library must also load in a root of that age.
check_glibc_floor() {
  local binary needed stated
  stated=$(grep -oP 'need glibc \K[0-9]+\.[0-9]+' "$PROJECT/docs/shipping.md")
  for binary in "$@"; do
    needed=$(readelf --version-info "$binary" | grep -o 'GLIBC_[0-9.]*' | cut -d_ -f2 | sort -V | tail -n 1)
    echo "${binary##*/} needs glibc $needed"
    printf '%s\n' "$needed" "$stated" | sort -VC || fail "the docs promise glibc $stated"
    [[ $binary == *x64*.so ]] || continue
    cp "$binary" "$SCRATCH/loaded.so"
    diff <(in_root "$(bullseye_root)" env LD_BIND_NOW=1 LD_PRELOAD="$SCRATCH/loaded.so" echo loaded 2>&1) <(echo loaded)
  done
}

# doc_sample PAGE LANGUAGE: prints a page's first code sample in that language.
doc_sample() {
  awk -v fence="\`\`\`$2" 'inside && /^```/ { exit } inside { print } $0 == fence { inside = 1 }' "$PROJECT/$1" | grep ''
}
