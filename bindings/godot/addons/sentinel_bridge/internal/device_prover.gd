@tool
extends RefCounted
# The prover for a phone or a headset. The two are loaded by name, because a desktop export leaves them out.

const FOLDER: String = "res://addons/sentinel_bridge/mobile/"


static func prove(offer: Dictionary) -> Dictionary:
	var kind: String = "quest" if OS.get_model_name().contains("Quest") else "android-key"
	if not (offer.get("proofs") is Array and kind in offer["proofs"]):
		return {"error": "The gate does not take %s proofs: see its settings." % kind, "unsupported": true}
	if kind == "quest":
		var headset: RefCounted = (load(FOLDER + "quest.gd") as GDScript).new(_singleton("MetaPlatformSDK"))
		return await headset.call("prove", offer)
	var phone: RefCounted = (load(FOLDER + "android_key.gd") as GDScript).new(_singleton("JavaClassWrapper"))
	return await phone.call("prove", offer, OS.get_unique_id())


static func _singleton(name: String) -> Object:
	return Engine.get_singleton(name) if Engine.has_singleton(name) else null
