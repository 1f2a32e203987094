@tool
extends EditorPlugin
# The node works without this plugin. It adds the Project Settings, the dock and the export checks.

const Settings := preload("../internal/settings.gd")
const Dock := preload("dock.gd")
const Export := preload("export.gd")

var _dock: Dock
var _export: Export


func _enter_tree() -> void:
	Settings.register()
	_dock = Dock.new()
	add_control_to_dock(DOCK_SLOT_RIGHT_BL, _dock)
	_export = Export.new()
	add_export_plugin(_export)


func _exit_tree() -> void:
	remove_export_plugin(_export)
	remove_control_from_docks(_dock)
	_dock.free()
