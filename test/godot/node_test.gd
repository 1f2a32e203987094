extends SceneTree
# Runs each test_ function. A script error aborts only its function, so the caller also looks for those in the output.

var t = preload("checks.gd").new()
var _serial = 0


func _initialize():
	Engine.max_fps = 250
	await process_frame
	for method in get_method_list():
		if method.name.begins_with("test_"):
			_serial += 1
			await call(method.name)
			await process_frame
			for child in root.get_children():
				child.free()
	t.finish()


# Each test's nodes have a setting of their own, and so a sidecar and simulator of their own.
func dongle(settings = {}, parent = root):
	var node = SentinelDongle.new()
	settings.merge({"publisher_id": "pub", "game_id": "game", "simulate": true, "serial_number": str(_serial), "timeout_ms": 30000})
	for key in settings:
		node.set(key, settings[key])
	parent.add_child(node)
	return node


func outcome(pending):
	var result = await pending
	return "OK" if result.ok else result.error_code


func collect(pending, results):
	results.append(await pending)


func test_nodes_share_a_sidecar_that_outlasts_a_scene_but_not_for_long():
	var scene = Node.new()
	root.add_child(scene)
	current_scene = scene
	var first = dongle({}, scene)
	await dongle({"game_id": "other"}, scene).request_check()
	var pids = t.sidecars()
	t.same(pids.size(), 1)

	var results = []
	first.set_simulator_silent(true)
	collect(first.request_check(), results)
	var next = PackedScene.new()
	var empty = Node.new()
	next.pack(empty)
	empty.free()
	change_scene_to_packed(next)
	await t.until(func(): return results.size() == 1)
	t.same(results[0].error_code, "CANCELLED")

	var second = dongle()
	second.reset_simulator()
	t.same(await outcome(second.request_check()), "OK")
	t.same(t.sidecars(), pids)
	second.free()
	await t.until(func(): return t.sidecars().is_empty())


func test_a_check_has_its_fields_and_a_signal():
	var node = dongle({"publisher_id": " pub "})
	var heard = []
	node.check_completed.connect(heard.append)
	var result = await node.request_check()
	t.same([result.ok, result.error_code, result.error_message], [true, "", ""])
	t.same(result.request, JSON.parse_string(result.json))
	t.same([result.request.publisher_id, result.request.size()], ["pub", 6])
	t.same(heard, [result])


func test_overlapping_awaits_each_get_their_own_result():
	var node = dongle()
	var results = []
	for index in 20:
		node.game_id = "game %d" % index
		collect(node.request_check(), results)
	await t.until(func(): return results.size() == 20)
	t.same(results.map(func(result): return result.request.game_id), range(20).map(func(index): return "game %d" % index))


func test_each_error_arrives_with_its_code():
	var node = dongle()
	await node.request_check()
	var failures = []
	node.check_failed.connect(func(result): failures.append(result.error_code))
	node.timeout_ms = 700
	for code in SentinelErrors.DONGLE_BYTES:
		node.set_simulator_error(" %s " % code.to_lower())
		var result = await node.request_check()
		t.same([result.ok, result.error_code, result.error_byte, result.request], [false, code, SentinelErrors.DONGLE_BYTES[code], {}])
	t.same(failures, SentinelErrors.DONGLE_BYTES.keys())
	t.same(await outcome(node.set_simulator_error("TIMEOUT")), "INVALID_ARGUMENT")
	node.set_simulator_error("")
	node.set_simulator_latency(60000)
	t.same(await outcome(node.request_check()), "TIMEOUT")
	node.reset_simulator()
	node.timeout_ms = 60000
	await node.request_check()
	node.set_simulator_latency(60000)
	var results = []
	collect(node.request_check(), results)
	await create_timer(1).timeout
	node.set_simulator_plugged(false)
	t.same(await outcome(node.request_check()), "NO_DEVICE")
	t.same(results[0].error_code, "DISCONNECTED")
	node.publisher_id = "sni_secret"
	t.mentions((await node.request_check()).error_message, "API key")


func test_usb_settings_reach_node_hid():
	var node = dongle({"simulate": false, "usb_ids": "FFFF:fffe"})
	t.mentions((await node.request_check()).error_message, "ffff:fffe")
	t.same((await node.diagnose()).findings[-1].kind, "no_dongle")
	t.same(await outcome(node.reset_simulator()), "INVALID_ARGUMENT")
	node.usb_ids = "cafe"
	t.mentions((await node.request_check()).error_message, "vendor:product")


func test_cancel_takes_one_check_or_all_and_the_queue_is_bounded():
	var node = dongle()
	node.set_simulator_silent(true)
	var results = []
	var pending = range(258).map(func(_index): return node.request_check())
	for one in pending:
		collect(one, results)
	node.cancel(pending[5])
	await t.until(func(): return results.size() == 2)
	t.same(results.map(func(result): return result.error_code), ["QUEUE_FULL", "CANCELLED"])
	node.cancel()
	await t.until(func(): return results.size() == 258)
	t.same(results.slice(1).all(func(result): return result.error_code == "CANCELLED"), true)


func test_hot_plug_is_signalled_also_to_a_node_that_comes_later():
	var node = dongle()
	t.same((await node.device_attached).path, "simulator")
	var later = dongle()
	t.same((await later.device_attached).vendor_id, 0x239A)
	t.same((await node.list_devices()).devices, Array(later.devices))
	node.set_simulator_plugged(false)
	await later.device_removed
	t.same([node.devices.size(), later.devices.size()], [0, 0])
	node.set_simulator_plugged(true)
	await node.device_attached
	node.simulate = false
	t.same((await node.device_removed).path, "simulator")


func test_it_works_while_the_tree_is_paused():
	paused = true
	Engine.time_scale = 0
	t.same(await outcome(dongle().request_check()), "OK")
	Engine.time_scale = 1
	paused = false


func test_freeing_the_node_in_mid_check_or_in_its_own_handler_is_clean():
	var node = dongle()
	node.set_simulator_silent(true)
	var pending = node.request_check()
	node.free()
	t.same(await outcome(pending), "CANCELLED")
	node = dongle()
	node.reset_simulator()
	node.check_completed.connect(node.queue_free.unbind(1))
	t.same(await outcome(node.request_check()), "OK")
	node = dongle()
	await node.request_check()
	node.free()


func test_a_sidecar_killed_in_mid_check_fails_it_and_comes_back():
	var before = t.sidecars()
	var node = dongle()
	node.set_simulator_silent(true)
	var pending = node.request_check()
	await node.list_devices()
	for pid in t.sidecars().filter(func(one): return one not in before):
		OS.execute("kill", ["-9", str(pid)])
	var result = await pending
	t.same([result.error_code, result.retryable], ["SIDECAR_UNAVAILABLE", true])
	node.set_simulator_silent(false)
	t.same(await outcome(node.request_check()), "OK")


func test_a_missing_sidecar_is_named_and_tried_again_later():
	ProjectSettings.set_setting("sentinel_bridge/sidecar_folder", "late")
	var node = dongle()
	var result = await node.request_check()
	t.mentions(result.error_message, "bin/late/sentinel-sidecar is missing")
	while result.retryable:
		result = await node.request_check()
	var bin = DirAccess.open("res://addons/sentinel_bridge/bin")
	bin.create_link("sentinel-sidecar-linux-x64", "late")
	t.same(await outcome(node.request_check()), "OK")
	OS.execute("rm", [ProjectSettings.globalize_path("res://addons/sentinel_bridge/bin/late")])
	ProjectSettings.set_setting("sentinel_bridge/sidecar_folder", null)


func test_project_settings_fill_in_what_a_node_leaves_blank():
	var node = dongle({"publisher_id": " ", "game_id": "sni_key", "simulate": false})
	t.same(node._get_configuration_warnings().size(), 1, "with a gate, only the key is amiss")
	ProjectSettings.set_setting("sentinel_bridge/gate_url", "")
	t.same(node._get_configuration_warnings().size(), 2)
	node.game_id = "own"
	for key in ["publisher_id", "game_id", "simulate"]:
		ProjectSettings.set_setting("sentinel_bridge/" + key, "TRUE" if key == "simulate" else "project")
	var request = (await node.request_check()).request
	t.same([request.publisher_id, request.game_id], ["project", "own"])
	t.mentions("".join(node._get_configuration_warnings()), "simulator is on")
	for key in ["publisher_id", "game_id", "simulate"]:
		ProjectSettings.set_setting("sentinel_bridge/" + key, null)


func test_a_request_can_be_awaited_late_and_again():
	var node = dongle({"gate_url": "http://127.0.0.1:1"})
	node.set_simulator_latency(100)
	var check: Signal = node.request_check()
	var listing = node.list_devices()
	var refused = node.set_simulator_error("nonsense")
	var ticket = node.request_ticket("server")
	var heard = []
	check.connect(heard.append)
	var result = await check
	t.same((await listing).devices.size(), 1)
	node.set_simulator_latency(0)
	for _count in 100:
		node.set_simulator_silent(false)
		await node.request_check()
	node.free()
	t.same(await outcome(refused), "INVALID_ARGUMENT")
	t.same(await outcome(listing), "OK")
	t.same((await ticket).reason, "not_signed_in")
	check = dongle().request_check()
	check.connect(heard.append)
	t.same(await check, await check)
	t.same([heard.size(), heard[0]], [2, result], "a listener hears it once")


func test_a_change_of_project_settings_takes_effect_at_once():
	var node = dongle({"simulate": false, "usb_ids": "ffff:fffe", "timeout_ms": 0})
	t.same((await node.request_check()).ok, false)
	ProjectSettings.set_setting("sentinel_bridge/simulate", true)
	t.same([node.is_simulated(), await outcome(node.request_check())], [true, "OK"])
	node.set_simulator_silent(true)
	ProjectSettings.set_setting("sentinel_bridge/timeout_ms", 123)
	t.mentions((await node.request_check()).error_message, "123")
	ProjectSettings.set_setting("sentinel_bridge/timeout_ms", 5000)
	ProjectSettings.set_setting("sentinel_bridge/simulate", false)
	await t.until(func(): return node.devices.is_empty())
	t.same([node.is_simulated(), (await node.request_check()).ok], [false, false])


func test_the_csharp_wrapper_names_only_what_is_there():
	var names = RegEx.create_from_string('\\.(Get|Set|Call|HasMethod)\\("(\\w+)"')
	for pair in [["Dongle", dongle()], ["Session", SentinelSession.new()], ["Result", SentinelResult.new()]]:
		var found = names.search_all(FileAccess.get_file_as_string("res://addons/sentinel_bridge/csharp/%s.cs" % pair[0]))
		t.same(found.size() > 5, true)
		t.same(found.map(func(one): return one.get_string(2)).filter(func(name): return not name in pair[1]), [])
