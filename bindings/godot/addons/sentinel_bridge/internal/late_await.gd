@tool
extends RefCounted
# Lets a request be awaited after it has ended. A Signal neither keeps its object alive nor tells it of a new listener,
# so ended requests are kept here, and looked over each frame.

# How many are kept, of those that nobody has awaited yet and of the others.
const MAX_UNHEARD: int = 1024
const MAX_HEARD: int = 64
# This many of the newest are looked at in every frame, and as many of the rest in turn. A second await is rare.
const UNHEARD_LOOKS: int = 8
const HEARD_LOOKS: int = 1

# Each entry is the signal, its result, and its object.
static var _unheard: Array[Array] = []
static var _heard: Array[Array] = []
static var _turn: int = 0
static var _watching: bool = false


# Emits a request's signal now, and again whenever it gets a new listener.
static func deliver(finished: Signal, result: RefCounted) -> void:
	if not _watching:
		_watching = true
		var tree := Engine.get_main_loop() as SceneTree
		tree.process_frame.connect(_look)
		tree.root.tree_exiting.connect(_forget)
	var entry: Array = [finished, result, finished.get_object()]
	if not _answer(entry):
		_keep(_unheard, entry, MAX_UNHEARD)
	else:
		_keep(_heard, entry, MAX_HEARD)


static func _keep(entries: Array[Array], entry: Array, limit: int) -> void:
	entries.append(entry)
	if entries.size() > limit:
		entries.pop_front()


# Each listener hears it once. Returns whether there was any.
static func _answer(entry: Array) -> bool:
	var finished: Signal = entry[0]
	var connections: Array = finished.get_connections()
	if connections.is_empty():
		return false
	finished.emit(entry[1])
	for connection: Dictionary in connections:
		var listener: Callable = connection["callable"]
		if listener.is_valid() and finished.is_connected(listener):
			finished.disconnect(listener)
	return true


static func _look() -> void:
	_turn += 1
	_look_over(_unheard, UNHEARD_LOOKS)
	_look_over(_heard, HEARD_LOOKS)


static func _look_over(entries: Array[Array], looks: int) -> void:
	var older: int = maxi(entries.size() - looks, 0)
	for step: int in mini(older, looks):
		_answer(entries[(_turn * looks + step) % older])
	for index: int in range(older, entries.size()):
		_answer(entries[index])


static func _forget() -> void:
	var tree := Engine.get_main_loop() as SceneTree
	tree.process_frame.disconnect(_look)
	tree.root.tree_exiting.disconnect(_forget)
	_unheard.clear()
	_heard.clear()
	_watching = false
