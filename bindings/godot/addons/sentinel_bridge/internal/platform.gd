@tool
extends RefCounted
# Where the native parts are, in the editor and in an exported game.

const NATIVE_CLASS: StringName = &"SentinelBridgeNative"
const BIN: String = "res://addons/sentinel_bridge/bin"
const SYSTEMS: Dictionary = {"linux": "linux", "windows": "win", "macos": "darwin"}
const ARCHITECTURES: Dictionary = {"x86_64": "x64", "arm64": "arm64"}


static func is_available() -> bool:
	return ClassDB.class_exists(NATIVE_CLASS)


static func why_unavailable() -> String:
	return (
		"sentinel-bridge has no library for %s on %s here. It works on Windows, Linux and macOS, with that platform's files in %s."
		% [OS.get_name(), Engine.get_architecture_name(), BIN]
	)


# The sidecar folders for a build with these feature tags: two for a universal Mac build, none for web and mobile.
static func sidecar_names(has_feature: Callable) -> Array[String]:
	var names: Array[String] = []
	for system: String in SYSTEMS:
		for architecture: String in ARCHITECTURES:
			if has_feature.call(system) and has_feature.call(architecture):
				names.append("sentinel-sidecar-%s-%s" % [SYSTEMS[system], ARCHITECTURES[architecture]])
	return names


static func sidecar_folder(chosen: String) -> String:
	var beside: String = OS.get_executable_path().get_base_dir()
	if OS.has_feature("editor"):
		beside = ProjectSettings.globalize_path(BIN)
	elif OS.has_feature("macos"):
		# That is where Godot exports an extension's dependencies.
		beside = beside.get_base_dir().path_join("Frameworks")
	var folder: String = chosen.strip_edges()
	if folder.is_empty():
		folder = "".join(sidecar_names(OS.has_feature).slice(0, 1))
	return ProjectSettings.globalize_path(folder) if folder.is_absolute_path() else beside.path_join(folder)
