@tool
extends RefCounted
# Where the native parts are, in the editor and in an exported game.

const NATIVE_CLASS: StringName = &"SentinelBridgeNative"
const BIN: String = "res://addons/sentinel_bridge/bin"
const BOTH_MACS: String = "sentinel-sidecar-darwin-universal"
const SYSTEMS: Dictionary = {"linux": "linux", "windows": "win", "macos": "darwin"}
const ARCHITECTURES: Dictionary = {"x86_64": "x64", "arm64": "arm64"}


static func is_available() -> bool:
	return ClassDB.class_exists(NATIVE_CLASS)


static func why_unavailable() -> String:
	if OS.has_feature("dedicated_server"):
		return "A dedicated server has no sidecar, and so no dongle. It checks players' tickets with SentinelPeerAuth."
	return (
		"sentinel-bridge has no library for %s on %s here. It works on Windows, Linux and macOS, with that platform's files in %s."
		% [OS.get_name(), Engine.get_architecture_name(), BIN]
	)


# The sidecar folders that would do for a build with these feature tags, the best first. Web and mobile have none.
static func sidecar_names(has_feature: Callable) -> Array[String]:
	var names: Array[String] = []
	if has_feature.call("macos"):
		names.append(BOTH_MACS)
	for system: String in SYSTEMS:
		for architecture: String in ARCHITECTURES:
			if has_feature.call(system) and has_feature.call(architecture):
				names.append("sentinel-sidecar-%s-%s" % [SYSTEMS[system], ARCHITECTURES[architecture]])
	return names


# Takes the setting sidecar_folder. An empty result means that this build has no sidecar.
static func sidecar_folder(chosen: String) -> String:
	var folder: String = chosen.strip_edges()
	if folder.is_absolute_path():
		return ProjectSettings.globalize_path(folder)
	var beside: String = OS.get_executable_path().get_base_dir()
	var in_app: bool = OS.has_feature("macos") and not OS.has_feature("editor")
	if OS.has_feature("editor"):
		beside = ProjectSettings.globalize_path(BIN)
	if folder:
		return (beside.get_base_dir().path_join("Frameworks") if in_app else beside).path_join(folder)
	var places: Array[String] = []
	for name: String in sidecar_names(OS.has_feature):
		# In an app, as the .gdextension file lays it out: the small sidecar is a helper, and Node is among the resources.
		var within_app: String = "Helpers" if name == BOTH_MACS else "Resources/" + name
		places.append(beside.get_base_dir().path_join(within_app) if in_app else beside.path_join(name))
	if places.is_empty() or OS.has_feature("dedicated_server"):
		return ""
	return places[-1] if DirAccess.dir_exists_absolute(places[-1]) else places[0]
