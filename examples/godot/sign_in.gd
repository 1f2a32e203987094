extends CenterContainer
## A sign-in screen. Start "sentinel-bridge gate --dev" first.

const GOOD := Color(0.38, 0.87, 0.6)
const BAD := Color(1.0, 0.5, 0.47)

@onready var _dongle: SentinelDongle = %SentinelDongle
@onready var _state: Label = %State
@onready var _url: LineEdit = %Url
@onready var _submit: Button = %Submit
@onready var _outcome: Label = %Outcome
@onready var _detail: Label = %Detail
@onready var _simulate: CheckButton = %Simulate
@onready var _switches: SentinelSimulatorPanel = %Switches


func _ready() -> void:
	_dongle.device_attached.connect(_show_state.unbind(1))
	_dongle.device_removed.connect(_show_state.unbind(1))
	_simulate.button_pressed = _dongle.simulate
	_simulate.toggled.connect(_use_simulator)
	_submit.pressed.connect(_on_submit)
	_use_simulator(_dongle.simulate)


func _on_submit() -> void:
	_submit.disabled = true
	_show("Signing in...", "", Color.WHITE)
	_dongle.gate_url = _url.text
	var session: SentinelSession = await _dongle.sign_in()
	_show("Welcome back" if session.ok else "Not signed in", session.message, GOOD if session.ok else BAD)
	if not session.ok:
		print(session)
	_submit.disabled = false


func _use_simulator(on: bool) -> void:
	_dongle.simulate = on
	_switches.visible = on
	_switches.apply()
	var result: SentinelResult = await _dongle.list_devices()
	if not result.ok:
		_show("Dongles cannot be used here", result.error_message, BAD)
	if result.devices.is_empty():
		_show_state()


func _show_state() -> void:
	var present: bool = not _dongle.devices.is_empty()
	_state.text = "•  %s is plugged in" % _dongle.devices[0]["product"] if present else "•  Plug in your dongle"
	_state.modulate = GOOD if present else BAD


func _show(outcome: String, detail: String, colour: Color) -> void:
	_outcome.text = outcome
	_outcome.modulate = colour
	_detail.text = detail
