@tool
extends EditorPlugin
# With DOCK_TEST set, presses the dock's buttons in a real editor and quits. SCREENSHOT names a file for a picture.

var t = preload("../../checks.gd").new()


func _enter_tree():
	if OS.has_environment("DOCK_TEST"):
		run()


func run():
	await get_tree().create_timer(1).timeout
	await t.until(func(): return not EditorInterface.get_resource_filesystem().is_scanning())
	EditorInterface.open_scene_from_path("res://game.tscn")
	await get_tree().create_timer(1).timeout
	t.same(EditorInterface.get_edited_scene_root().get_node("SentinelDongle").simulate, true)
	t.same(ProjectSettings.get_setting("sentinel_bridge/timeout_ms"), 5000)
	var dock = EditorInterface.get_base_control().find_children("Sentinel", "ScrollContainer", true, false)[0]
	var control = func(title): return dock.find_child(title, true, false)
	var output = control.call("Output")
	await get_tree().create_timer(0.5).timeout
	t.same(t.sidecars(), [], "nothing spawns until asked")

	control.call("Test check").pressed.emit()
	await t.until(func(): return "Signed by sim-" in output.text and "出版社" in output.text)
	if OS.has_environment("SCREENSHOT"):
		EditorInterface.edit_node(EditorInterface.get_edited_scene_root().get_node("SentinelDongle"))
		await get_tree().create_timer(2).timeout
		get_viewport().get_texture().get_image().save_png(OS.get_environment("SCREENSHOT"))
	control.call("Plugged in").button_pressed = false
	control.call("Diagnose").pressed.emit()
	await t.until(func(): return "Replug the simulated dongle" in output.text)

	var other = SentinelDongle.new()
	other.publisher_id = "other"
	other.game_id = "game"
	other.usb_ids = "ffff:fffe"
	EditorInterface.get_edited_scene_root().add_child(other)
	EditorInterface.get_selection().clear()
	EditorInterface.get_selection().add_node(other)
	control.call("Plugged in").button_pressed = true
	control.call("Test check").pressed.emit()
	await t.until(func(): return "ffff:fffe" in output.text)
	control.call("Simulate").button_pressed = true
	control.call("Test check").pressed.emit()
	await t.until(func(): return "for other, game" in output.text)
	control.call("Connect").pressed.emit()
	await t.until(func(): return t.sidecars().is_empty())
	control.call("Connect").pressed.emit()
	await t.until(func(): return t.sidecars().size() == 1)
	t.finish()
