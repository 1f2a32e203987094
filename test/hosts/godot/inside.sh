#!/usr/bin/env bash
# The part of run.sh that runs beside Godot, in the folder that run.sh has laid out.
set -euo pipefail

fail() {
  cat "$HOME/log"
  echo "error: $*"
  exit 1
}

# Runs a Godot program, and fails if it fails, reports an error or a leak, or leaves a sidecar behind.
# ALLOWED is a pattern for errors that are expected.
clean() {
  timeout 90 "$@" >"$HOME/log" 2>&1 || fail "$* exited with $?"
  if grep -E 'ERROR|leaked|still in use' "$HOME/log" | grep -vE "${ALLOWED:-^$}"; then fail "$* reported errors"; fi
  if pgrep -f "$HOME/.*sentinel-sidecar"; then fail "$* left a sidecar behind"; fi
  grep -E '^[0-9]+ passed' "$HOME/log" || true
}

# Godot crashes as it exits from the first import of a project with an extension (godotengine/godot#123511).
import() {
  (godot --headless --path "$1" --import || true) >/dev/null 2>&1
}

# Parses scripts with every warning that is on by default, and any others named, as an error.
parse() {
  local project=$1 scripts=$2 warning
  {
    echo '[debug]'
    echo 'gdscript/warnings/directory_rules={}'
    echo 'gdscript/warnings/exclude_addons=false'
    for warning in $(<"$HOME/warnings") "${@:3}"; do echo "gdscript/warnings/$warning=2"; done
  } >"$project/override.cfg"
  # shellcheck disable=SC2046,SC2086 # the names have no spaces
  clean godot --headless --path "$project" -s "$HOME/parse_all.gd" -- $(cd "$project" && find $scripts -name '*.gd')
  rm "$project/override.cfg"
}

game="$HOME/my ゲーム"
import "$game"
import example
import multiplayer

echo "--- the parser has no warnings"
cat >"$HOME/list_warnings.gd" <<'END'
extends SceneTree
func _initialize():
	for entry in ProjectSettings.get_property_list():
		if entry.name.begins_with("debug/gdscript/warnings/") and entry.type == TYPE_INT and ProjectSettings.get_setting(entry.name) == 1:
			print(entry.name.get_file())
	quit()
END
godot --headless --no-header --path "$game" -s "$HOME/list_warnings.gd" >"$HOME/warnings"
grep -q unused_variable "$HOME/warnings"
parse "$game" .
parse example "addons sign_in.gd" untyped_declaration unsafe_method_access unsafe_property_access

echo "--- the node"
chmod a-x "$game"/addons/sentinel_bridge/bin/*/sentinel-sidecar
clean godot --headless --path "$game" -s node_test.gd
clean godot --headless --path "$game"
sed -n 's/^check: //p' "$HOME/log" >>checks.jsonl

clean godot --headless --path "$game" docs.tscn
[ "$(grep -c '^Your device is verified' "$HOME/log")" = 2 ] || fail "the docs' samples did not sign in"

echo "--- signing in"
clean godot --headless --path "$game" -s sign_in_test.gd
clean godot --headless --path "$game" -s mobile_test.gd

echo "--- the editor's help"
mkdir help
godot --headless --path "$game" --doctool "$HOME/help" --gdscript-docs res://addons/sentinel_bridge >/dev/null 2>&1
grep -q 'Asks the dongle for a signed check' help/SentinelDongle.xml

echo "--- the dock, and the example"
if [ -n "${SCREENSHOTS:-}" ]; then
  window=(xvfb-run -a -s '-screen 0 1400x900x24' godot --rendering-driver opengl3 --audio-driver Dummy)
  DOCK_TEST=1 SCREENSHOT=$SCREENSHOTS/godot-dock.png "${window[@]}" --path "$game" --editor --resolution 1400x900
  SCREENSHOT=$SCREENSHOTS/godot-example.png "${window[@]}" --path example -s example_test.gd
fi
DOCK_TEST=1 clean godot --headless --path "$game" --editor
clean godot --headless --path example -s example_test.gd

echo "--- exports"
mkdir linux windows debug
clean godot --headless --path "$game" --export-debug Linux "$HOME/debug/game"
if grep 'simulate is on' "$HOME/log"; then fail "a debug export warns of the simulator"; fi
clean godot --headless --path "$game" --export-release Linux "$HOME/linux/game"
grep 'simulate is on in res://game.tscn' "$HOME/log"
[ -x linux/sentinel-sidecar-linux-x64/sentinel-sidecar ] || fail "the exported sidecar is not runnable"
if grep -aq 'mobile/\(quest\|android_key\)\.gd[c.]' linux/game.pck; then fail "a desktop export has the mobile provers"; fi
grep -aq 'internal/sign_in\.gd[c.]' linux/game.pck
[ "$(stat -c %s linux/game.pck)" -lt 200000 ] || fail "the .pck is large enough to hold the sidecar"
diff <(LC_ALL=C ls linux) <(printf '%s\n' game game.pck sentinel-sidecar-linux-x64 sentinel_bridge_godot.linux-x64.so)
printf '[sentinel_bridge]\nsimulate=true\n' >>"$game/project.godot"
clean godot --headless --path "$game" --export-release Windows "$HOME/windows/game.exe"
grep 'simulate is on in Project Settings' "$HOME/log"
diff <(LC_ALL=C ls windows) <(printf '%s\n' game.exe game.pck sentinel-sidecar-win-x64 sentinel_bridge_godot.win-x64.dll)

echo "--- the exported game, with no PATH and no project"
mv "$game/addons/sentinel_bridge/bin" bin
chmod a-x linux/*/sentinel-sidecar
clean env PATH= linux/game --headless --verbose
sed -n 's/^check: //p' "$HOME/log" >>checks.jsonl

echo "--- a platform with no library"
sed -i '/^linux/d' "$game/addons/sentinel_bridge/sentinel_bridge.gdextension"
ALLOWED='GDExtension|loading extension' clean godot --headless --path "$game"
grep '^check: SIDECAR_UNAVAILABLE: sentinel-bridge has no library for Linux' "$HOME/log"
