@tool
extends RefCounted
# Notices an export that uses the addon but lacks a part of it. For "selected scenes" Godot follows neither a script's
# preloads nor its class names, and takes no extension.

const ADDON: String = "res://addons/sentinel_bridge/"
# The dongle's node works without these.
const OPTIONAL: Array[String] = ["sentinel_peer_auth.gd", "sentinel_simulator_panel.gd"]

var is_used: bool = false
var _exported: Dictionary = {}
var _text := RegEx.create_from_string("(?s)\"\"\".*?\"\"\"|\"(?:[^\"\\\\]|\\\\.)*+\"|'(?:[^'\\\\]|\\\\.)*+'|#[^\\n]*")
# After $, % or / it is a node's name.
var _class_name := RegEx.create_from_string("(?<![$%/.\\w])Sentinel(Dongle|PeerAuth|SimulatorPanel)\\b")
var _preload := RegEx.create_from_string("(?m)^[^#\\n]*\\b(preload\\(|extends)\\s*[\"'][^\"']*addons/sentinel_bridge/")


func note(path: String) -> void:
	if path.begins_with(ADDON):
		_exported[path] = true
		is_used = is_used or path.get_extension() == "gd"
	elif not is_used:
		is_used = _uses_addon(path)


# Returns a file that the game needs and did not get, or nothing.
func first_missing(for_android: bool, for_desktop: bool) -> String:
	if not is_used:
		return ""
	for folder: String in ["", "internal/", "mobile/"] if for_android else ["", "internal/"]:
		for file: String in DirAccess.get_files_at(ADDON + folder):
			var is_needed: bool = (file.ends_with(".gd") and file not in OPTIONAL) or (file.ends_with(".gdextension") and for_desktop)
			if is_needed and not _exported.has(ADDON + folder + file):
				return ADDON + folder + file
	return ""


func _uses_addon(path: String) -> bool:
	if path.get_extension() in ["tscn", "scn"]:
		return ADDON in " ".join(ResourceLoader.get_dependencies(path))
	if path.get_extension() != "gd":
		return false
	var source: String = FileAccess.get_file_as_string(path)
	return _preload.search(source) != null or _class_name.search(_text.sub(source, "", true)) != null
