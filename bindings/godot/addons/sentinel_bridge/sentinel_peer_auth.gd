@icon("icon.svg")
class_name SentinelPeerAuth
extends Node
## Lets only signed-in players into a multiplayer game, and removes those whose device gets banned.
##
## Put it at the same path in the client's and the server's scene, and connect as usual. It takes over
## [member SceneMultiplayer.auth_callback], so [signal MultiplayerAPI.peer_connected] comes only for admitted peers.
## [br][br]The server reads the gate's server key from the environment variable [code]SENTINEL_SERVER_KEY[/code].
## There is no property for it, because whatever is saved in a project is exported to players too.

## On the server: a peer showed a good ticket, and is connected. [member SentinelSession.verdict] has its device id and tier.
signal peer_admitted(id: int, session: SentinelSession)
## On the server: a peer was kept out, or was removed because its device is banned.
signal peer_refused(id: int, session: SentinelSession)
## On a client: the server refused or removed this player. If signing in had failed, [param session] says why.
## Show [member SentinelSession.message].
signal refused(session: SentinelSession)

const _GateCall := preload("internal/gate_call.gd")
const _Settings := preload("internal/settings.gd")

const _KEY_VARIABLE: String = "SENTINEL_SERVER_KEY"
const _SERVER: int = 1
const _GATE_TIMEOUT_MS: int = 10000
# Time for a sign-in, a ticket and its check. Godot's default is three seconds.
const _AUTH_TIMEOUT_SECONDS: float = 45.0
const _MAX_MESSAGE_BYTES: int = 8192
# Ids of any length, this many fit in one request.
const _IDS_A_REQUEST: int = 200
# Disconnecting drops what is unsent, and a player should learn why.
const _LAST_WORDS_SECONDS: float = 0.3

## On a client, the node that signs in.
@export var dongle: SentinelDongle
## The name of this game server, the same on both sides. A ticket is good for one name only, so give each server that
## someone else runs a name of its own, and let the client know it from your server list, not from that server.
@export var audience: String = "game-server"
## On the server, the gate's URL. Blank means the one in Project Settings.
@export var gate_url: String = ""
## How often the server asks the gate whether a peer has been banned.
@export_range(1, 60, 1, "suffix:s") var ban_check_seconds: float = 10.0

## On the server, the device id of each admitted peer. It is empty for one whom the gate let in unverified.
var device_ids: Dictionary = {}

var _api: SceneMultiplayer
# On the server, the peers that have shown a ticket or been refused. Each gets one try, and then has its session here.
var _heard: Dictionary = {}
# On a client, why it has no ticket.
var _failure: SentinelSession
var _next_check_ms: int = 0
var _checks_under_way: int = 0


func _enter_tree() -> void:
	process_mode = Node.PROCESS_MODE_ALWAYS
	_api = multiplayer as SceneMultiplayer
	_api.auth_callback = _on_message
	_api.auth_timeout = maxf(_api.auth_timeout, _AUTH_TIMEOUT_SECONDS)
	_api.peer_authenticating.connect(_on_authenticating)
	_api.peer_connected.connect(_on_connected)
	_api.peer_authentication_failed.connect(_forget)
	_api.peer_disconnected.connect(_forget)


func _exit_tree() -> void:
	# With no callback Godot admits everyone, so a server that changes its scene keeps one that admits nobody.
	_api.auth_callback = _ignore if OS.has_environment(_KEY_VARIABLE) else Callable()
	_api.peer_authenticating.disconnect(_on_authenticating)
	_api.peer_connected.disconnect(_on_connected)
	_api.peer_authentication_failed.disconnect(_forget)
	_api.peer_disconnected.disconnect(_forget)


static func _ignore(_id: int, _bytes: PackedByteArray) -> void:
	pass


func _process(_delta: float) -> void:
	if device_ids.is_empty() or _checks_under_way > 0 or Time.get_ticks_msec() < _next_check_ms:
		return
	_next_check_ms = Time.get_ticks_msec() + int(ban_check_seconds * 1000)
	var ids: Array = device_ids.values().filter(func(id: String) -> bool: return not id.is_empty())
	for start: int in range(0, ids.size(), _IDS_A_REQUEST):
		_checks_under_way += 1
		_ask_gate("/standing", {"deviceIds": ids.slice(start, start + _IDS_A_REQUEST)}).connect(_on_standing)


func _on_message(id: int, bytes: PackedByteArray) -> void:
	if _api.is_server():
		if not _heard.has(id):
			_heard[id] = true
			var ticket: String = bytes.slice(0, _MAX_MESSAGE_BYTES).get_string_from_ascii()
			_ask_gate("/verify", {"ticket": ticket, "audience": audience}).connect(_on_verified.bind(id))
	elif id == _SERVER:
		var json := JSON.new()
		var reply: Dictionary = json.data if json.parse(bytes.get_string_from_utf8()) == OK and json.data is Dictionary else {}
		var session := SentinelSession.from_reply(reply)
		if session.ok:
			_api.complete_auth(_SERVER)
		else:
			refused.emit(_failure if _failure != null else session)


func _on_authenticating(id: int) -> void:
	if _api.is_server() or id != _SERVER:
		return
	if dongle == null:
		push_error("sentinel-bridge: set the dongle property of %s." % get_path())
	else:
		dongle.sign_in().connect(_on_signed_in)


func _on_signed_in(session: SentinelSession) -> void:
	if session.ok:
		dongle.request_ticket(audience).connect(_on_ticket)
	else:
		_on_ticket(session)


func _on_ticket(session: SentinelSession) -> void:
	if not _SERVER in _api.get_authenticating_peers():
		return
	_failure = null if session.ok else session
	if session.reason == SentinelReasons.CANCELLED:
		_api.multiplayer_peer.disconnect_peer(_SERVER)
		refused.emit(session)
	else:
		# A gate in shadow mode admits a player with no ticket too. Godot sends no empty message.
		_api.send_auth(_SERVER, (session.ticket if session.ok else "none").to_ascii_buffer())


func _ask_gate(route: String, body: Dictionary) -> Signal:
	var asking := _GateCall.new(_Settings.text("gate_url", gate_url), _GATE_TIMEOUT_MS)
	var key: String = OS.get_environment(_KEY_VARIABLE).strip_edges()
	if key.is_empty():
		asking.fail(SentinelReasons.NOT_CONFIGURED, "Set %s in the server's environment." % _KEY_VARIABLE)
	asking.authorize(key)
	asking.post(route, body, asking.end)
	return asking.finished


func _on_verified(session: SentinelSession, id: int) -> void:
	if not id in _api.get_authenticating_peers():
		return
	_api.send_auth(id, JSON.stringify(_for_player(session)).to_utf8_buffer())
	if session.ok:
		device_ids[id] = session.verdict["deviceId"] if session.verdict.get("deviceId") is String else ""
		_heard[id] = session
		_api.complete_auth(id)
	else:
		_send_away(id, session)


func _on_connected(id: int) -> void:
	if _heard.get(id) is SentinelSession:
		peer_admitted.emit(id, _heard[id])


func _on_standing(answer: SentinelSession) -> void:
	_checks_under_way -= 1
	if not answer.verdict.get("banned") is Array:
		push_warning("sentinel-bridge: bans could not be checked: %s" % answer)
		return
	var banned: Array = answer.verdict["banned"]
	var session := SentinelSession.from_reply({"allowed": false, "reason": "banned", "message": "This device is banned."})
	for id: int in device_ids.keys():
		if device_ids[id] in banned:
			device_ids.erase(id)
			if id in _api.get_peers():
				_removed.rpc_id(id, _for_player(session))
			_send_away(id, session)


@rpc("authority", "call_remote", "reliable")
func _removed(reply: Dictionary) -> void:
	refused.emit(SentinelSession.from_reply(reply))


func _send_away(id: int, session: SentinelSession) -> void:
	if session.reason == SentinelReasons.NOT_CONFIGURED:
		push_error("sentinel-bridge: %s" % session)
	peer_refused.emit(id, session)
	get_tree().create_timer(_LAST_WORDS_SECONDS, true, false, true).timeout.connect(_disconnect.bind(id))


# Through the peer, because SceneMultiplayer's own call would keep peer_disconnected from the game.
func _disconnect(id: int) -> void:
	if _heard.has(id):
		_api.multiplayer_peer.disconnect_peer(id)


func _forget(id: int) -> void:
	_heard.erase(id)
	device_ids.erase(id)


# Untranslated, and without what is for the server alone.
func _for_player(session: SentinelSession) -> Dictionary:
	var reply: Dictionary = session.verdict
	return {"allowed": session.ok, "reason": session.reason, "message": reply.get("message"), "ban": reply.get("ban")}
