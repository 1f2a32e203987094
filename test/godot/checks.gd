@tool
extends RefCounted
# Assertions, and a look at processes from outside.

var passed = 0
var failed = 0


func same(actual, expected, what = ""):
	if typeof(actual) == typeof(expected) and actual == expected:
		passed += 1
	else:
		failed += 1
		printerr("FAILED %s: %s is not %s at %s" % [what, var_to_str(actual), var_to_str(expected), get_stack().slice(1, 3)])


func mentions(text, part):
	same(part in text, true, "%s in %s" % [part, text])


func until(condition):
	var deadline = Time.get_ticks_msec() + 30000
	while not condition.call() and Time.get_ticks_msec() < deadline:
		await Engine.get_main_loop().process_frame
	same(condition.call(), true, "waiting")


func sidecars():
	var output = []
	OS.execute("pgrep", ["-P", str(OS.get_process_id()), "-f", "sidecar[.]cjs"], output)
	return Array(output[0].split("\n", false)).map(func(line): return int(line))


func finish():
	print("%d passed, %d failed" % [passed, failed])
	Engine.get_main_loop().quit(0 if failed == 0 and passed > 0 else 1)
