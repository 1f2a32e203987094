// Writes the fuzzer's first inputs: a handshake, then one frame of each kind that a sidecar sends.
const { mkdirSync, writeFileSync } = require("node:fs");
const { encodeFrame } = require("../../../dist/lib/sidecar/codec");
const protocol = require("../../../dist/lib/sidecar/generated/protocol");

const device = new protocol.DeviceT("path", 1, 2, "serial", "product");
const frames = [
  [1, new protocol.CheckResultT("device", "e30=", "c2ln", "ES256", "pub", "game", "{}")],
  [1, new protocol.FailureT(protocol.ErrorCode.BUSY, "busy", true, 1)],
  [2, new protocol.DeviceListT([device, device])],
  [3, new protocol.DiagnosisT(true, [new protocol.FindingT("ready", "message", "fix")])],
  [4, new protocol.DoneT()],
  [0, new protocol.AttachedT(device)],
  [0, new protocol.RemovedT(device)],
  [0, new protocol.LogT(1, "log")],
].map(([id, message]) => encodeFrame(id, message));

const folder = process.argv[2];
mkdirSync(folder);
const welcome = encodeFrame(0, new protocol.WelcomeT(1, "0.0.0", true));
for (const [index, seed] of [...frames, Buffer.concat(frames)].entries()) {
  writeFileSync(`${folder}/${index}`, Buffer.concat([welcome, seed]));
}
