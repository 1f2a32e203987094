@tool
class_name SentinelSimulatorPanel
extends GridContainer
## Switches for the simulated dongle, for a debug menu. The editor dock uses it too.

## The node whose simulator it drives.
@export var dongle: SentinelDongle

var _plugged := CheckButton.new()
var _silent := CheckButton.new()
var _latency := SpinBox.new()
var _error := OptionButton.new()


func _init() -> void:
	columns = 2
	_plugged.button_pressed = true
	_latency.max_value = 10000
	_latency.step = 50
	_latency.suffix = "ms"
	_error.add_item("None")
	for code: String in SentinelErrors.DONGLE_BYTES:
		_error.add_item(code)
	_error.fit_to_longest_item = false
	_error.clip_text = true
	_add_row("Plugged in", _plugged, _plugged.toggled)
	_add_row("Silent", _silent, _silent.toggled)
	_add_row("Latency", _latency, _latency.value_changed)
	_add_row("Error", _error, _error.item_selected)


## Sends the state of every switch to the simulator. A change of a switch does this by itself.
func apply() -> void:
	if dongle == null or not dongle.is_simulated():
		return
	dongle.set_simulator_plugged(_plugged.button_pressed)
	dongle.set_simulator_silent(_silent.button_pressed)
	dongle.set_simulator_latency(int(_latency.value))
	dongle.set_simulator_error(_error.text if _error.selected > 0 else "")


func _add_row(title: String, control: Control, changed: Signal) -> void:
	var label := Label.new()
	label.text = title
	control.name = title
	control.size_flags_horizontal = SIZE_EXPAND | (SIZE_SHRINK_END if control is CheckButton else SIZE_FILL)
	changed.connect(apply.unbind(1))
	add_child(label, false, INTERNAL_MODE_FRONT)
	add_child(control, false, INTERNAL_MODE_FRONT)
