// Reads checks from stdin, one a line, and fails unless each was signed by the simulator in SENTINEL_BRIDGE_HOME.
const assert = require("node:assert/strict");
const { loadIdentity } = require("../../dist/lib/simulator");
const { verifies } = require("./signature.cjs");

for (const line of require("node:fs").readFileSync(0, "utf8").trim().split("\n")) {
  const check = JSON.parse(line);
  assert.ok(verifies(check, loadIdentity().publicKeyPem), `the signature of ${line}`);
  console.log(`verified a check for ${check.publisher_id} and ${check.game_id}`);
}
