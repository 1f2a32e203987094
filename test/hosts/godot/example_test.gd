extends SceneTree
# Signs in through the example's screen. GATE_URL is the gate's; SCREENSHOT names a file for a picture.

var t = preload("checks.gd").new()


func _initialize():
	var screen = load("res://sign_in.tscn").instantiate()
	root.add_child(screen)
	await t.until(func(): return "is plugged in" in screen.get_node("%State").text)
	var url = OS.get_environment("GATE_URL")
	await sign_in(screen, url + "/elsewhere", "Not signed in", "not working properly")
	var plugged = screen.get_node("%Switches").find_child("Plugged in", true, false)
	plugged.button_pressed = false
	await sign_in(screen, url, "Not signed in", "Please plug in")
	t.mentions(screen.get_node("%State").text, "Plug in your dongle")
	plugged.button_pressed = true
	await sign_in(screen, " %s/ " % url, "Welcome back", "verified")
	if OS.has_environment("SCREENSHOT"):
		await create_timer(0.5).timeout
		root.get_texture().get_image().save_png(OS.get_environment("SCREENSHOT"))
	t.finish()


func sign_in(screen, url, outcome, detail):
	screen.get_node("%Url").text = url
	screen.get_node("%Submit").pressed.emit()
	await t.until(func(): return not screen.get_node("%Submit").disabled)
	t.same(screen.get_node("%Outcome").text, outcome)
	t.mentions(screen.get_node("%Detail").text, detail)
