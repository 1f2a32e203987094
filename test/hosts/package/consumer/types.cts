import bridge = require("sentinel-bridge");

const device = bridge.SentinelDevice.openFirst();
device.requestCheck("p", "g").sig_b64.trim();
// @ts-expect-error: the game id is required
device.requestCheck("p");
