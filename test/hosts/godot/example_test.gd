extends SceneTree
# Signs in through the example's screen. GAME_SERVER is the server's URL; SCREENSHOT names a file for a picture.

var t = preload("checks.gd").new()


func _initialize():
	var screen = load("res://sign_in.tscn").instantiate()
	root.add_child(screen)
	await t.until(func(): return "is plugged in" in screen.get_node("%State").text)
	await sign_in(screen, " %s/ " % OS.get_environment("GAME_SERVER"), "Welcome back", "sim-")
	if OS.has_environment("SCREENSHOT"):
		await create_timer(0.5).timeout
		root.get_texture().get_image().save_png(OS.get_environment("SCREENSHOT"))
	await sign_in(screen, OS.get_environment("GAME_SERVER") + "/elsewhere", "Cannot reach the game", "/elsewhere")
	screen.get_node("%Switches").find_child("Plugged in", true, false).button_pressed = false
	await sign_in(screen, OS.get_environment("GAME_SERVER"), "Your dongle did not sign", "NO_DEVICE")
	t.mentions(screen.get_node("%State").text, "Plug in your dongle")
	t.finish()


func sign_in(screen, url, outcome, detail):
	screen.get_node("%Url").text = url
	screen.get_node("%Submit").pressed.emit()
	await t.until(func(): return not screen.get_node("%Submit").disabled)
	t.same(screen.get_node("%Outcome").text, outcome)
	t.mentions(screen.get_node("%Detail").text, detail)
