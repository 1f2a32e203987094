@tool
extends EditorExportPlugin
# Godot itself copies the sidecar beside the game, from [dependencies] in the .gdextension file. This gives the copy
# back its run bit, and reports what would make the game fail for players.

const DeviceProver := preload("../internal/device_prover.gd")
const Platform := preload("../internal/platform.gd")
const Settings := preload("../internal/settings.gd")

var _release: bool = false
var _executables: Array[String] = []


# Plugins run in the order of their names, and this one must see a script before the one called "GDScript" takes it.
func _get_name() -> String:
	return "Bridge for Sentinel"


func _export_begin(features: PackedStringArray, is_debug: bool, path: String, _flags: int) -> void:
	_release = not is_debug
	_executables.clear()
	var frameworks: String = path.path_join("Contents/Frameworks")
	for sidecar: String in Platform.sidecar_names(func(feature: String) -> bool: return feature in features):
		if not DirAccess.dir_exists_absolute(Platform.BIN.path_join(sidecar)):
			push_error("sentinel-bridge: %s/%s is missing. Unzip that platform's archive into the project." % [Platform.BIN, sidecar])
		var beside: String = frameworks if "macos" in features else path.get_base_dir()
		_executables.append(beside.path_join(sidecar).path_join("sentinel-sidecar"))
	if _executables.is_empty() and "macos" in features:
		push_error("sentinel-bridge: a macOS export needs Godot 4.4 or later, which exports a library for each processor.")
	if _release and _project_simulates(features):
		_warn_of_simulator("Project Settings")


func _export_file(path: String, type: String, features: PackedStringArray) -> void:
	if path.begins_with(DeviceProver.FOLDER) and not "android" in features:
		skip()
	if _release and type == "PackedScene" and _scene_simulates(path):
		_warn_of_simulator(path)


func _export_end() -> void:
	for executable: String in _executables:
		# The same rule as the native client's, which repairs the bit again at run time: whoever may read may run.
		if FileAccess.file_exists(executable) and not OS.has_feature("windows"):
			var mode: int = FileAccess.get_unix_permissions(executable)
			FileAccess.set_unix_permissions(executable, mode | (mode & 0b100_100_100) >> 2)


func _warn_of_simulator(place: String) -> void:
	push_warning("sentinel-bridge: simulate is on in %s, and this is a release export. Servers will refuse its checks." % place)


func _project_simulates(features: PackedStringArray) -> bool:
	var key: String = Settings.PREFIX + "simulate"
	for feature: String in features:
		if ProjectSettings.has_setting(key + "." + feature):
			return Settings.is_true(ProjectSettings.get_setting(key + "." + feature))
	return Settings.is_true(ProjectSettings.get_setting(key, false))


func _scene_simulates(path: String) -> bool:
	# Loading every scene of a large project would be slow, and an imported model has no such node.
	if path.get_extension() not in ["tscn", "scn"]:
		return false
	if path.ends_with(".tscn") and not FileAccess.get_file_as_string(path).contains("simulate"):
		return false
	var scene := load(path) as PackedScene
	if scene == null:
		return false
	var instance: Node = scene.instantiate()
	var found: bool = false
	for node: Node in [instance] + instance.find_children("*", "", true, false):
		found = found or (node is SentinelDongle and (node as SentinelDongle).simulate)
	instance.free()
	return found
