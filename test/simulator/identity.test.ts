import { createECDH, createPublicKey } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { SentinelClient } from "../../plugin/ts";
import { identityPath, loadIdentity, resetIdentity } from "../../plugin/ts/simulator";
import { cli } from "../support/processes";

const stored = readFileSync(join(__dirname, "../fixtures/identity-format-1.json"), "utf8");
const { device_id, private_key_hex } = JSON.parse(stored);

test("the identity is made on first use, owner-only, and kept", () => {
  const { deviceId, publicKeyPem } = loadIdentity();
  expect(loadIdentity()).toMatchObject({ deviceId, publicKeyPem });
  expect(JSON.parse(readFileSync(identityPath(), "utf8")).format_version).toBe(1);
  expect(readdirSync(dirname(identityPath()))).toEqual(["simulator-identity.json"]);
  expect(statSync(identityPath()).mode & 0o777).toBe(process.platform === "win32" ? 0o666 : 0o600);
});

test("programs that start at once agree on one identity", async () => {
  process.env.SENTINEL_BRIDGE_HOME += "/not/made/yet";
  const runs = await Promise.all(Array.from({ length: 8 }, () => cli(["sim", "identity"])));
  expect(runs.map((run) => JSON.parse(run.stdout).device_id)).toEqual(Array(8).fill(loadIdentity().deviceId));
});

test.each([
  ["as it was written", stored],
  ["with a byte-order mark and CRLF", `\uFEFF${stored.replaceAll("\n", "\r\n")}`],
  ["as UTF-16LE", Buffer.from(`\uFEFF${stored}`, "utf16le")],
  ["as UTF-16BE", Buffer.from(`\uFEFF${stored}`, "utf16le").swap16()],
  ["as UTF-16 with no mark", Buffer.from(stored, "utf16le")],
  ["with spaces and capitals", stored.replace(private_key_hex, ` ${private_key_hex.toUpperCase()} `)],
])("a file of format 1 opens %s", (_, bytes) => {
  writeFileSync(identityPath(), bytes);
  const identity = loadIdentity();
  const reference = createECDH("prime256v1");
  reference.setPrivateKey(private_key_hex, "hex");
  expect(identity.deviceId).toBe(device_id);
  const der = createPublicKey(identity.publicKeyPem).export({ type: "spki", format: "der" });
  expect(der.subarray(-65)).toEqual(reference.getPublicKey());
});

test.each([
  ["empty", "", "DEVICE_ERROR", "not JSON"],
  ["cut short", stored.slice(0, -10), "DEVICE_ERROR", "not JSON"],
  ["without a version", "{}", "DEVICE_ERROR", "format_version"],
  [
    "changed by a digit",
    stored.replace(private_key_hex, `${private_key_hex.slice(1)}1`),
    "DEVICE_ERROR",
    "does not belong",
  ],
  ["without a usable key", stored.replace(private_key_hex, "0".repeat(64)), "DEVICE_ERROR", "not a P-256 key"],
  ["huge", " ".repeat(70_000) + stored, "DEVICE_ERROR", "limit"],
  ["from a later version", stored.replace(": 1", ": 2"), "VERSION_MISMATCH", "format 2"],
])("a file that is %s fails a check and is left alone", async (_, text, code, cause) => {
  writeFileSync(identityPath(), text);
  const error = await new SentinelClient({ simulate: true }).requestCheck("p", "g").catch((thrown) => thrown);
  expect(error.code).toBe(code);
  expect(error.message).toContain(cause);
  expect(error.message).toContain(identityPath());
  expect(error.message).not.toContain(private_key_hex.slice(2, 12));
  expect(readFileSync(identityPath(), "utf8")).toBe(text);
});

test("a place that cannot hold the file is named", () => {
  mkdirSync(identityPath());
  expect(() => loadIdentity()).toThrow("SENTINEL_BRIDGE_HOME");
});

test("a reset keeps the old file, even a damaged one", () => {
  writeFileSync(identityPath(), "damaged");
  const { identity, backup } = resetIdentity();
  expect(readFileSync(backup, "utf8")).toBe("damaged");
  expect(loadIdentity().deviceId).toBe(identity.deviceId);
});
