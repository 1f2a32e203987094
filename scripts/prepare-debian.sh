#!/usr/bin/env bash
# Installs what the packaging scripts need on Debian. With "godot-header FOLDER", has Debian's Godot dump its header.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/lib/system.sh"
source "$PROJECT/scripts/lib/roots.sh"

if [ "${1:-}" = godot-header ]; then
  make_scratch
  cd "$SCRATCH" || exit
  in_godot godot --headless --quiet --dump-gdextension-interface
  cp gdextension_interface.h "$2"
else
  need_packages "${NATIVE_PACKAGES[@]}" "$MINGW_PACKAGE"
fi
