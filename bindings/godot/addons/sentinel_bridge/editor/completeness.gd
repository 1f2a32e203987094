@tool
extends RefCounted
# Notices an export that uses the addon but lacks a part of it. For "selected scenes" Godot follows neither a script's
# preloads nor its class names, and takes no extension.

const ADDON: String = "res://addons/sentinel_bridge/"
# The dongle's node works without these.
const OPTIONAL: Array[String] = ["sentinel_peer_auth.gd", "sentinel_simulator_panel.gd"]

var _exported: Dictionary = {}
var _is_used: bool = false
var _mention := RegEx.create_from_string("(?m)^[^#/]*\\bSentinel(Dongle|PeerAuth|SimulatorPanel)\\b")


func note(path: String) -> void:
	if path.begins_with(ADDON):
		_exported[path] = true
		_is_used = _is_used or path.get_extension() == "gd"
	elif not _is_used and path.get_extension() == "gd":
		_is_used = _mention.search(FileAccess.get_file_as_string(path)) != null


# Returns a file that the game needs and did not get, or nothing.
func first_missing(for_android: bool, for_desktop: bool) -> String:
	if not _is_used:
		return ""
	for folder: String in ["", "internal/", "mobile/"] if for_android else ["", "internal/"]:
		for file: String in DirAccess.get_files_at(ADDON + folder):
			var is_needed: bool = (file.ends_with(".gd") and file not in OPTIONAL) or (file.ends_with(".gdextension") and for_desktop)
			if is_needed and not _exported.has(ADDON + folder + file):
				return ADDON + folder + file
	return ""
