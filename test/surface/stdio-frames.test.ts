// Frames recorded at protocol 1, as bytes and as what they meant. They never change: a released host sends and reads them.
import { once } from "node:events";
import { decodeFrame } from "../../plugin/ts/sidecar/codec";
import { FrameSplitter } from "../../plugin/ts/sidecar/frame-splitter";
import { Message } from "../../plugin/ts/sidecar/generated/protocol";
import { SIDECAR, startNode } from "../support/processes";

const recording = require("../fixtures/stdio-frames.json");

function meaning(bytes) {
  const { id, type, message } = decodeFrame(bytes);
  return { id, type: Message[type], message: JSON.parse(JSON.stringify(message)) };
}

/** Without what differs from run to run, or is only prose. */
function lasting(frame) {
  const varies = (name, value) =>
    typeof value === "string" && /^(deviceId|payloadB64|sigB64|json|message|packageVersion)$/.test(name);
  return JSON.parse(JSON.stringify(frame, (name, value) => (varies(name, value) ? value !== "" : value)));
}

test("every recorded frame still means what it did, and every message type is among them", () => {
  const frames = recording.flatMap(({ request, replies }) => [request, ...replies]);
  for (const { hex, ...expected } of frames) expect(meaning(Buffer.from(hex, "hex"))).toMatchObject(expected);
  expect(new Set(frames.map(({ type }) => type)).size).toBe(18);
});

test("the sidecar answers the recorded requests as it did", async () => {
  const { child, done } = startNode([SIDECAR]);
  const splitter = new FrameSplitter();
  const received = [];
  child.stdout.on("data", (chunk) => received.push(...[...splitter.push(chunk)].map(meaning)));
  for (const { request, replies } of recording) {
    child.stdin.write(Buffer.from(request.hex, "hex"));
    while (received.length < replies.length) await once(child.stdout, "data");
    expect(received.splice(0).map(lasting)).toMatchObject(replies.map(({ hex, ...frame }) => lasting(frame)));
  }
  expect((await done).status).toBe(0);
});
