import fc from "fast-check";
import { Builder } from "flatbuffers";
import { decodeFrame, encodeFrame } from "../../plugin/ts/sidecar/codec";
import { FrameSplitter } from "../../plugin/ts/sidecar/frame-splitter";
import * as protocol from "../../plugin/ts/sidecar/generated/protocol";

const corrupt = (cause) => expect.objectContaining({ code: "PROTOCOL_ERROR", message: expect.stringContaining(cause) });
const anyText = fc.string({ unit: "grapheme" });
const anyMessage = fc.oneof(
  fc.tuple(anyText, anyText, fc.nat()).map((fields) => new protocol.CheckT(...fields)),
  anyText.map((path) => new protocol.HelloT(1, true, false, 5, path)),
  fc.array(anyText).map((paths) => new protocol.DeviceListT(paths.map((path) => new protocol.DeviceT(path)))),
  fc.constant(new protocol.PingT()),
);

/** Frame { id: 7, message: Check { publisher_id: "p", game_id: "g" } }, laid out by hand from the FlatBuffers rules. */
const byHand = Buffer.from(
  [
    "48000000", // size prefix
    "14000000 534e5442", // offset to the root table, "SNTB"
    "0a00 1000 0400 0c00 0800 0000", // Frame's vtable, padded
    "0c000000 07000000 10000000 03000000", // Frame: id, offset to the message, its type
    "0800 0c00 0400 0800", // Check's vtable
    "08000000 08000000 0c000000", // Check: offsets to its strings
    "01000000 70000000 01000000 67000000",
  ]
    .join("")
    .replaceAll(" ", ""),
  "hex",
);

function patched(offset, value) {
  const bytes = Buffer.from(byHand);
  bytes.writeUInt32LE(value, offset);
  return bytes;
}

test("a frame written out by hand is read", () => {
  expect(decodeFrame(byHand)).toEqual({ id: 7, type: 3, message: new protocol.CheckT("p", "g") });
});

test.each([
  ["another file identifier", patched(8, 0x58585858), "SNTB"],
  ["a root outside it", patched(4, 0x7fffffff), "outside"],
  ["a vtable outside it", patched(24, 0x1000), "outside"],
  ["a string of 4 GB", patched(60, 0xffffffff), "outside"],
  ["a string that runs past its end", patched(68, 5), "outside"],
  ["a wrong size prefix", patched(0, 8), "size prefix"],
  ["nothing after the prefix", Buffer.alloc(4), "outside"],
])("a frame with %s is corrupt", (_, bytes, cause) => {
  expect(() => decodeFrame(bytes)).toThrow(corrupt(cause));
});

test("a small frame cannot unpack to a large message", () => {
  const builder = new Builder();
  const device = new protocol.DeviceT("x".repeat(30_000)).pack(builder);
  const devices = protocol.DeviceList.createDevicesVector(builder, Array(8000).fill(device));
  const list = protocol.DeviceList.createDeviceList(builder, devices);
  const frame = protocol.Frame.createFrame(builder, 1, protocol.Message.DeviceList, list);
  protocol.Frame.finishSizePrefixedFrameBuffer(builder, frame);
  expect(() => decodeFrame(builder.asUint8Array())).toThrow(corrupt("overlap"));
});

test("a message over the limit is not encoded", () => {
  expect(() => encodeFrame(1, new protocol.CheckT("x".repeat(65_536)))).toThrow(corrupt("65536"));
});

test("messages survive any splitting and joining of the stream", () => {
  const cuts = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });
  fc.assert(
    fc.property(fc.array(anyMessage), cuts, (messages, sizes) => {
      const stream = Buffer.concat(messages.map((message, id) => encodeFrame(id, message)));
      const splitter = new FrameSplitter();
      const frames = [];
      for (let offset = 0, turn = 0; offset < stream.length; turn++) {
        const size = sizes[turn % sizes.length];
        frames.push(...splitter.push(stream.subarray(offset, offset + size)));
        offset += size;
      }
      expect(frames.map(decodeFrame)).toMatchObject(messages.map((message, id) => ({ id, message })));
      expect(splitter.midFrame).toBe(false);
    }),
  );
});

test("the splitter takes 64 KiB, and refuses more on the prefix alone", () => {
  const splitter = new FrameSplitter();
  expect([...splitter.push(Buffer.from([0, 0, 1, 0])), ...splitter.push(Buffer.alloc(65_536))]).toHaveLength(1);
  expect([...splitter.push(Buffer.from([1, 0]))]).toEqual([]);
  expect(() => [...splitter.push(Buffer.from([1, 0]))]).toThrow(corrupt("65537 bytes"));
});

test("a frame with any bytes changed is read or called corrupt, and nothing else", () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 6 });
  const outcomes = new Set();
  fc.assert(
    fc.property(anyMessage, edits, (message, changes) => {
      const bytes = encodeFrame(1, message);
      for (const [position, value] of changes) bytes[4 + (position % (bytes.length - 4))] = value;
      try {
        expect(JSON.stringify(decodeFrame(bytes)).length).toBeLessThan(100 * bytes.length);
        outcomes.add("read");
      } catch (error) {
        expect(error.message).toMatch(/^A frame is unusable: (it points outside|its file identifier|its strings)/);
        outcomes.add("corrupt");
      }
    }),
    { numRuns: 2000 },
  );
  expect(outcomes.size).toBe(2);
});
