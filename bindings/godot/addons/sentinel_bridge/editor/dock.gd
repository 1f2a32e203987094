@tool
extends ScrollContainer
# Shows the dongle's state, runs a test check and the diagnosis, and drives the simulator.
# The sidecar starts when a button is pressed, and ends on "Disconnect".

const Settings := preload("../internal/settings.gd")

# What is taken from the scene's node, and the value where there is none.
const FOLLOWED: Dictionary = {"publisher_id": "", "game_id": "", "timeout_ms": 0, "usb_ids": "", "serial_number": ""}

var _dongle: SentinelDongle
var _wants_simulator: bool = false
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
	ProjectSettings.settings_changed.connect(_follow_scene)
	EditorInterface.get_selection().selection_changed.connect(_follow_scene)
	EditorInterface.get_inspector().property_edited.connect(_on_property_edited)
	_follow_scene()
	_show_state()


func _add_button(parent: Control, text: String, action: Callable) -> Button:
	var button := Button.new()
	button.name = text
	button.text = text
	button.pressed.connect(action)
	parent.add_child(button)
	return button


# Where the project or the node has the simulator on, the switch is on and cannot be changed.
func _follow_scene() -> void:
	var source: SentinelDongle = _node_in_scene()
	_simulate.disabled = Settings.simulate() or (source != null and source.simulate)
	_simulate.tooltip_text = "Project Settings or the scene's node has the simulator on." if _simulate.disabled else ""
	_simulate.set_pressed_no_signal(_simulate.disabled or _wants_simulator)
	_switches.visible = _simulate.button_pressed


# The dock's own node, with the settings of the one in the scene.
func _started() -> SentinelDongle:
	_follow_scene()
	if _dongle == null:
		_dongle = SentinelDongle.new()
		_dongle.device_attached.connect(_show_state.unbind(1))
		_dongle.device_removed.connect(_show_state.unbind(1))
		add_child(_dongle)
		_switches.dongle = _dongle
		_show_state()
	var source: SentinelDongle = _node_in_scene()
	for key: String in FOLLOWED:
		var value: Variant = source.get(key) if source != null else FOLLOWED[key]
		if _dongle.get(key) != value:
			_dongle.set(key, value)
	if _dongle.simulate != _simulate.button_pressed:
		_dongle.simulate = _simulate.button_pressed
	_switches.apply()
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
	_wants_simulator = on
	_follow_scene()
	if _dongle != null:
		_stop()
		await _toggle()


func _on_property_edited(property: String) -> void:
	if property == "simulate":
		_follow_scene()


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
	# The simulator takes any ids.
	for key: String in ["publisher_id", "game_id"]:
		if Settings.text(key, str(dongle.get(key))).is_empty() and dongle.is_simulated():
			dongle.set(key, "test")
	_output.text = "Checking..."
	var result: SentinelResult = await dongle.request_check()
	_output.text = "Signed by {device_id} for {publisher_id}, {game_id}.".format(result.request) if result.ok else str(result)


# The selected node, or else the first in the open scene.
func _node_in_scene() -> SentinelDongle:
	var nodes: Array[Node] = EditorInterface.get_selection().get_selected_nodes()
	var scene: Node = EditorInterface.get_edited_scene_root()
	if scene != null:
		nodes.append(scene)
		nodes.append_array(scene.find_children("*"))
	for node: Node in nodes:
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
