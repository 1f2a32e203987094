extends RefCounted
# Asks Meta's toolkit for an integrity token, once: a headset gets 200 a day. It is exported to Android only.

var _sdk: Object


func _init(sdk: Object) -> void:
	_sdk = sdk


func prove(offer: Dictionary) -> Dictionary:
	if _sdk == null:
		return {"error": "Signing in on Quest needs the Godot Meta Toolkit in the project.", "unsupported": true}
	if not _sdk.call("is_platform_initialized"):
		return {"error": "Await MetaPlatformSDK.initialize_platform_async before signing in.", "unsupported": true}
	var request: Object = _sdk.call("device_application_integrity_get_integrity_token_async", offer["challenge"])
	if request == null:
		return {"error": "Meta's toolkit did not take the request."}
	var message: Object = await Signal(request, "completed")
	if message.call("is_error"):
		var error: Variant = message.get("error")
		return {"error": "Meta gave no token: %s" % ((error as Object).get("message") if error is Object else error)}
	return {"kind": "quest", "token": message.get("data")}
