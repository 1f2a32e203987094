extends SceneTree
# For a project that has saved these overrides, and not the settings that they override.

var t = preload("checks.gd").new()


func _initialize():
	await process_frame
	var node = SentinelDongle.new()
	root.add_child(node)
	t.same(node.is_simulated(), true)
	var request = (await node.request_check()).request
	t.same([request.publisher_id, request.game_id], ["for debug", "for linux"])
	t.finish()
