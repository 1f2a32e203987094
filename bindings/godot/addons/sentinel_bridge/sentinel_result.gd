@tool
class_name SentinelResult
extends RefCounted
## How a request to a [SentinelDongle] ended.

## Whether it succeeded. If not, see [member error_code] and [member error_message].
var ok: bool = true
## A check's six fields: [code]device_id[/code], [code]payload_b64[/code], [code]sig_b64[/code], [code]alg[/code],
## [code]publisher_id[/code] and [code]game_id[/code]. A check is good once.
var request: Dictionary = {}:
	get:
		# Parsed on first use: most games need only the JSON.
		if request.is_empty() and not json.is_empty():
			request = JSON.parse_string(json)
		return request
## [member request] as JSON, ready to post to your server.
var json: String = ""
## From [method SentinelDongle.list_devices]. Each is as in [member SentinelDongle.devices].
var devices: Array = []
## From [method SentinelDongle.diagnose], the most useful first. Each has [code]kind[/code], [code]message[/code] and
## [code]fix[/code]. The kind is [code]"ready"[/code] when a check can run.
var findings: Array = []
## One of the names in [SentinelErrors], or empty.
var error_code: String = ""
## The cause and the remedy, or empty.
var error_message: String = ""
## Whether the same request may succeed later with nothing changed.
var retryable: bool = false
## The byte that the dongle sent, if the error is its answer.
var error_byte: int = 0


func _to_string() -> String:
	return "OK" if ok else "%s: %s" % [error_code, error_message]
