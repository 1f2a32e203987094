extends SceneTree
# Loads the scripts named after "--". With warnings set to errors, one that has a warning does not load.


func _initialize() -> void:
	var failures: int = 0
	for path: String in OS.get_cmdline_user_args():
		var script := load("res://" + path) as GDScript
		failures += int(script == null or not script.can_instantiate())
	quit(failures)
