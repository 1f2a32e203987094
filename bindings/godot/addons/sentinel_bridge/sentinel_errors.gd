class_name SentinelErrors
extends RefCounted
## The values of [member SentinelResult.error_code]. They are the same in every language that sentinel-bridge serves.

## The dongle is still on an earlier request.
const BUSY: String = "BUSY"
## The dongle got a request in the wrong state.
const BAD_STATE: String = "BAD_STATE"
## The ids do not fit the dongle's buffer.
const PAYLOAD_TOO_LARGE: String = "PAYLOAD_TOO_LARGE"
## The dongle has had too many requests.
const RATE_LIMIT: String = "RATE_LIMIT"
## The dongle's secure element failed to sign.
const ATECC_FAIL: String = "ATECC_FAIL"
## The dongle is not provisioned for this publisher.
const PROVISION_DENIED: String = "PROVISION_DENIED"
## The device does not know the signing command.
const UNKNOWN_CMD: String = "UNKNOWN_CMD"
## No dongle is plugged in, or not the chosen one.
const NO_DEVICE: String = "NO_DEVICE"
## The user may not open the dongle.
const PERMISSION_DENIED: String = "PERMISSION_DENIED"
## Another program is using the dongle.
const DEVICE_IN_USE: String = "DEVICE_IN_USE"
## The dongle was unplugged during the check.
const DISCONNECTED: String = "DISCONNECTED"
## The dongle did not answer in time.
const TIMEOUT: String = "TIMEOUT"
## The check was cancelled.
const CANCELLED: String = "CANCELLED"
## A reply was damaged.
const PROTOCOL_ERROR: String = "PROTOCOL_ERROR"
## The dongle failed in a way that has no code of its own.
const DEVICE_ERROR: String = "DEVICE_ERROR"
## An id or a setting is not usable.
const INVALID_ARGUMENT: String = "INVALID_ARGUMENT"
## Too many requests are waiting.
const QUEUE_FULL: String = "QUEUE_FULL"
## USB access lacks a system library.
const HID_UNAVAILABLE: String = "HID_UNAVAILABLE"
## The helper process is missing or has failed, or this platform has none.
const SIDECAR_UNAVAILABLE: String = "SIDECAR_UNAVAILABLE"
## The helper process is from another release.
const VERSION_MISMATCH: String = "VERSION_MISMATCH"

## The errors that a dongle itself can send, with their bytes.
const DONGLE_BYTES: Dictionary = {
	BUSY: 0x01,
	BAD_STATE: 0x10,
	PAYLOAD_TOO_LARGE: 0x11,
	RATE_LIMIT: 0x30,
	ATECC_FAIL: 0x40,
	PROVISION_DENIED: 0xE0,
	UNKNOWN_CMD: 0xFF,
}
