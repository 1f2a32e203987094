@tool
extends RefCounted
# One request under way. Callers await its signal, so each of several overlapping awaits gets its own result, and gets
# it even if the node that asked has been freed.

signal finished(result: SentinelResult)

const LateAwait := preload("late_await.gd")

var id: int = 0
# Called with this request and its result just before the signal, if its object is still there.
var on_finish: Callable


func finish(result: SentinelResult) -> void:
	if on_finish.is_valid():
		on_finish.call(self, result)
	LateAwait.deliver(finished, result)
