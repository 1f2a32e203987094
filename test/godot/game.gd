extends Node
# Prints one check, then quits in the middle of another.


func _ready():
	var result = await $SentinelDongle.request_check()
	print("check: ", result.json if result.ok else result)
	quit_in_mid_check()


# It has no object in a variable: Godot leaks those of any function that is awaiting at exit.
func quit_in_mid_check():
	$SentinelDongle.set_simulator_silent(true)
	get_tree().quit.call_deferred()
	await $SentinelDongle.request_check()
	print("ERROR: resumed after quit")
