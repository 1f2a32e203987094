# This workflow has never been run: see docs/platforms.md.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    # The host suites want Debian 12, and the right to mount and chroot.
    container:
      image: node:20-bookworm
      options: --privileged --init
    steps:
      # With history: some suites run beside the released commit.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory "$PWD"
      # This also writes the Linux and Windows archives.
      - run: bash .ci/run
      - run: npm pack --pack-destination dist
      - uses: actions/upload-artifact@v4
        with:
          name: linux
          path: dist/sentinel-bridge-*
          if-no-files-found: error

  others:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      # Only for its C header. The action sets GODOT.
      - uses: chickensoft-games/setup-godot@v2
        with:
          version: 4.6.3
          use-dotnet: false
      # Through the shell, because on Windows the action's link has no .exe for Node to find.
      - shell: bash
        run: mkdir -p build/godot-header && cd build/godot-header && "$GODOT" --headless --dump-gdextension-interface
      - if: runner.os == 'macOS'
        run: brew install flatbuffers
      - if: runner.os == 'Windows'
        run: |
          vcpkg install flatbuffers:x64-windows
          $installed = "$env:VCPKG_INSTALLATION_ROOT\installed\x64-windows"
          "CMAKE_PREFIX_PATH=$installed" >> $env:GITHUB_ENV
          "$installed\tools\flatbuffers" >> $env:GITHUB_PATH
      - run: npm test
      - run: npm run build:addon
      - run: npm run package:godot -- --runtime small
      - run: npm run package:unity -- --runtime small
      # The C example, against this platform's real sidecar folder.
      - shell: bash
        run: |
          cmake -B build/example -DSENTINEL_BRIDGE_EXAMPLES=ON -DCMAKE_RUNTIME_OUTPUT_DIRECTORY_RELEASE="$PWD/build/example/out"
          cmake --build build/example --config Release --target native-host
          platform=${{ runner.os == 'Windows' && 'win-x64' || 'darwin-arm64' }}
          npm run package:sidecar -- "$platform" --runtime small
          build/example/out/native-host --simulate "dist/sidecars/$platform/sentinel-sidecar" | node test/support/verify-check.cjs
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: dist/sentinel-bridge-*
          if-no-files-found: error
