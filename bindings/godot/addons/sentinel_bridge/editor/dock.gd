@tool
extends ScrollContainer
# Shows the dongle's state, runs a test check and the diagnosis, and drives the simulator.
# The sidecar starts when a button is pressed, and ends on "Disconnect".

const Settings := preload("../internal/settings.gd")

var _dongle: SentinelDongle
var _state := Label.new()
var _simulate := CheckButton.new()
var _switches := SentinelSimulatorPanel.new()
var _connect: Button
var _output := RichTextLabel.new()


func _init() -> void:
	name = "Sentinel"
	horizontal_scroll_mode = SCROLL_MODE_DISABLED
	custom_minimum_size.y = 280 * EditorInterface.get_editor_scale()
	var buttons := HFlowContainer.new()
	_connect = _add_button(buttons, "Connect", _toggle)
	_add_button(buttons, "Test check", _test_check)
	_add_button(buttons, "Diagnose", _diagnose)
	_state.autowrap_mode = TextServer.AUTOWRAP_WORD_SMART
	_simulate.name = "Simulate"
	_simulate.text = "Use the simulator"
	_simulate.toggled.connect(_on_simulate_toggled)
	_switches.visible = false
	_output.name = "Output"
	_output.fit_content = true
	_output.selection_enabled = true
	_output.size_flags_vertical = SIZE_EXPAND_FILL

	var column := VBoxContainer.new()
	column.size_flags_horizontal = SIZE_EXPAND_FILL
	column.size_flags_vertical = SIZE_EXPAND_FILL
	for control: Control in [_state, buttons, _simulate, _switches, _output]:
		column.add_child(control)
	add_child(column)
	ProjectSettings.settings_changed.connect(_follow_project)
	_follow_project()
	_show_state()


func _add_button(parent: Control, text: String, action: Callable) -> Button:
	var button := Button.new()
	button.name = text
	button.text = text
	button.pressed.connect(action)
	parent.add_child(button)
	return button


func _follow_project() -> void:
	_simulate.disabled = Settings.simulate()
	_simulate.tooltip_text = "Project Settings has the simulator on." if _simulate.disabled else ""
	if _simulate.disabled:
		_simulate.button_pressed = true


func _started() -> SentinelDongle:
	if _dongle == null:
		_dongle = SentinelDongle.new()
		_dongle.simulate = _simulate.button_pressed
		_dongle.device_attached.connect(_show_state.unbind(1))
		_dongle.device_removed.connect(_show_state.unbind(1))
		add_child(_dongle)
		_switches.dongle = _dongle
		_switches.apply()
		_show_state()
	return _dongle


func _stop() -> void:
	_dongle.free()
	_dongle = null
	_switches.dongle = null
	_show_state()


func _toggle() -> void:
	if _dongle != null:
		_stop()
		return
	var result: SentinelResult = await _started().list_devices()
	_output.text = "" if result.ok else str(result)


func _on_simulate_toggled(on: bool) -> void:
	_switches.visible = on
	if _dongle != null:
		_stop()
		await _toggle()


func _show_state() -> void:
	_connect.text = "Connect" if _dongle == null else "Disconnect"
	if _dongle == null:
		_state.text = "Not connected."
	elif _dongle.devices.is_empty():
		_state.text = "No dongle."
	else:
		_state.text = "{product} is plugged in.".format(_dongle.devices[0])


func _test_check() -> void:
	var dongle: SentinelDongle = _started()
	# The ids are those of a node in the open scene, else the project's. The simulator takes any.
	var source: SentinelDongle = _node_in_scene()
	for key: String in ["publisher_id", "game_id"]:
		var id: String = Settings.text(key, str(source.get(key)) if source != null else "")
		dongle.set(key, "test" if id.is_empty() and dongle.is_simulated() else id)
	_output.text = "Checking..."
	var result: SentinelResult = await dongle.request_check()
	_output.text = "Signed by {device_id} for {publisher_id}, {game_id}.".format(result.request) if result.ok else str(result)


func _node_in_scene() -> SentinelDongle:
	var scene: Node = EditorInterface.get_edited_scene_root()
	if scene != null:
		for node: Node in [scene] + scene.find_children("*"):
			if node is SentinelDongle:
				return node
	return null


func _diagnose() -> void:
	_output.text = "Diagnosing..."
	var result: SentinelResult = await _started().diagnose()
	var lines := PackedStringArray()
	for finding: Dictionary in result.findings:
		lines.append("{message}\n{fix}".format(finding).strip_edges())
	_output.text = "\n\n".join(lines) if result.ok else str(result)
