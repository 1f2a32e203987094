# This workflow has never been run: see docs/platforms.md.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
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
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.x
      - run: bash .ci/run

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
      - run: npm run package:release -- --runtime small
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
          path: dist/release
          if-no-files-found: error

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [linux, others]
    runs-on: ubuntu-latest
    timeout-minutes: 30
    container:
      image: node:20-bookworm
      options: --privileged --init
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - name: The tag names this version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      # Linux and Windows are built here, as the host suites tested them.
      - uses: actions/download-artifact@v4
        with:
          name: macos-latest
          path: build/from-mac
      - run: npm run package:release -- build/from-mac --runtime small
      - name: Publish the Unity package, for installing by URL
        run: |
          git fetch --no-tags dist/release/sentinel-bridge-unity.git main
          git push origin "FETCH_HEAD:refs/tags/unity-$GITHUB_REF_NAME"
      - uses: softprops/action-gh-release@v2
        with:
          draft: true
          fail_on_unmatched_files: true
          files: |
            dist/release/*.zip
            dist/release/*.tgz
            dist/release/SHA256SUMS
