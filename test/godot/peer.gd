extends SceneTree
# One program of a multiplayer game over ENet. It prints what happens to it, and quits when the file "stop" appears.
#   peer.gd -- server | PORT [no-ticket | forged]

var auth = SentinelPeerAuth.new()


func _initialize():
	var args = OS.get_cmdline_user_args()
	var peer = ENetMultiplayerPeer.new()
	auth.name = "Auth"
	auth.gate_url = OS.get_environment("GATE_URL")
	auth.ban_check_seconds = 1
	if args[0] == "server":
		peer.set_bind_ip("127.0.0.1")
		peer.create_server(0)
		print("port ", peer.host.get_local_port())
		auth.peer_admitted.connect(func(id, session): print("admitted ", session.verdict["deviceId"] if id in get_multiplayer().get_peers() else "too early"))
		auth.peer_refused.connect(func(_id, session): print("refused ", session.reason))
	else:
		peer.create_client("127.0.0.1", int(args[0]))
		auth.dongle = SentinelDongle.new()
		auth.dongle.simulate = not OS.has_environment("NO_DONGLE")
		auth.dongle.gate_url = auth.gate_url
		auth.add_child(auth.dongle)
		auth.refused.connect(func(session): print("refused ", session.reason, ": ", session.message))
	await process_frame
	var api = get_multiplayer()
	if args.size() == 1:
		root.add_child(auth)
	else:
		auth.free()
		if args[1] == "forged":
			api.auth_callback = ignore_refusal
			api.peer_authenticating.connect(forge)
	if args[0] == "server":
		api.auth_timeout = 12
	for event in ["peer_connected", "peer_disconnected", "peer_authentication_failed"]:
		api.connect(event, func(_id): print(event))
	api.server_disconnected.connect(func(): print("server_disconnected"))
	api.multiplayer_peer = peer
	while not FileAccess.file_exists(OS.get_environment("STOP_FILE")):
		await create_timer(0.1).timeout
	quit()


func forge(id):
	get_multiplayer().send_auth(id, "not a ticket".to_utf8_buffer())


func ignore_refusal(id, bytes):
	print("told ", JSON.parse_string(bytes.get_string_from_utf8())["reason"])
	get_multiplayer().complete_auth(id)
