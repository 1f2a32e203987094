extends SceneTree
# Phones and headsets: the simulated ones at a real gate, and the two provers against stand-ins for Java and Meta.

const MOBILE = "res://addons/sentinel_bridge/mobile/"
const OFFER = {"challenge": "nonce", "gameId": "game"}

var t = preload("checks.gd").new()
var node = SentinelDongle.new()


# JavaClassWrapper, and every Java class and object too.
class Java:
	var SDK_INT = 34
	var failures = 0
	var events = []
	var challenge
	var strongbox = false
	var exception

	func get_exception():
		var last = exception
		exception = null
		return last

	func generateKeyPair():
		events.append(("strongbox" if strongbox else "tee") if OS.get_thread_caller_id() != OS.get_main_thread_id() else "main thread")
		strongbox = false
		failures -= 1
		exception = self if failures >= 0 else null

	func getInstance(_type, _provider = ""): return self
	func ECGenParameterSpec(_curve): return self
	func SecureRandom(): return self
	func Builder(_alias, _purposes): return self
	func build(): return self
	func setAlgorithmParameterSpec(_spec): pass
	func setDigests(_digests: PackedStringArray): pass
	func setAttestationChallenge(bytes: PackedByteArray): challenge = bytes.get_string_from_ascii()
	func setIsStrongBoxBacked(on): strongbox = on
	func initialize(_spec, _random): pass
	func getCertificateChain(_alias): return [self, self]
	func getEncoded(): return PackedByteArray([1, 2, 255])
	func deleteEntry(_alias): events.append("delete")
	func toString(): return "ProviderException"


class Meta:
	signal completed(message)
	var nonces = []
	var error
	var data = "token"

	func is_platform_initialized(): return true
	func is_error(): return error != null

	func device_application_integrity_get_integrity_token_async(nonce):
		nonces.append(nonce)
		completed.emit.call_deferred(self)
		return self


func _initialize():
	root.add_child(node)
	await a_prover_of_the_games_own()
	await each_simulated_device()
	await the_keystore()
	await the_headset()
	t.finish()


func each_simulated_device():
	node.simulate = true
	var reasons = JSON.parse_string(FileAccess.get_file_as_string(OS.get_environment("SIMULATED_DEVICES")))
	for device in reasons:
		node.simulated_device = device
		t.same((await node.sign_in()).reason, reasons[device], device)
		t.same((await node.request_ticket("eu-1")).ok, reasons[device] == "ok", device)
	node.simulated_device = "toaster"
	t.mentions((await node.sign_in()).detail, "android-sound")


func a_prover_of_the_games_own():
	node.prover = func(offer): return {"kind": "quest", "token": offer["challenge"]}
	t.same((await node.sign_in()).reason, "refused_check")
	node.prover = func(_offer):
		await process_frame
		return {"error": "no luck"}
	t.same(str(await node.sign_in()), "attestation_failed: no luck")
	node.prover = func(_offer): await create_timer(0.6).timeout
	node.sign_in_timeout_ms = 300
	t.same((await node.sign_in()).reason, "timeout")
	await create_timer(1.5).timeout
	node.sign_in_timeout_ms = 20000
	node.prover = Callable()


func the_keystore():
	# GDScript cannot declare these three names, so they are changed in a copy of the source.
	var script = GDScript.new()
	script.source_code = FileAccess.get_file_as_string(MOBILE + "android_key.gd").replace("KeyGenParameterSpec$", "")
	script.source_code = script.source_code.replace('_java.call("wrap", name)', "_java if name else null").replace('"load"', '"getInstance"')
	script.reload()
	var pseudonym = "sentinel-bridge:game:id".sha256_text()
	for entry in [[34, 0, "strongbox"], [34, 2, "strongbox tee tee"], [27, 0, "tee"], [34, 3, "strongbox tee tee"]]:
		var java = Java.new()
		java.SDK_INT = entry[0]
		java.failures = entry[1]
		var prover = script.new(java)
		var proof = await prover.prove(OFFER, "id")
		t.same(" ".join(java.events), entry[2].replace(" ", " delete ") + " delete")
		t.same(java.challenge, "nonce." + pseudonym)
		var expected = {"kind": "android-key", "chain": ["AQL/", "AQL/"], "pseudonym": pseudonym}
		t.same(proof, expected if entry[1] < 3 else {"error": "generateKeyPair: ProviderException"})


func the_headset():
	var quest = load(MOBILE + "quest.gd")
	t.mentions((await quest.new(null).prove(OFFER))["error"], "Meta Toolkit")
	var meta = Meta.new()
	var prover = quest.new(meta)
	t.same(await prover.prove(OFFER), {"kind": "quest", "token": "token"})
	meta.error = "rate limit"
	t.mentions((await prover.prove(OFFER))["error"], "rate limit")
	t.same(meta.nonces, ["nonce", "nonce"])
