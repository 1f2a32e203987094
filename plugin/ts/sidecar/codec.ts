// Messages to frames and back. A message is one of the generated `…T` objects.
import { Builder } from "flatbuffers";
import { messageOf } from "../core/errors";
import { BoundedBuffer } from "./bounded-buffer";
import { badFrame, frameLength, SIZE_PREFIX_BYTES } from "./frame-splitter";
import * as protocol from "./generated/protocol";

export type AnyMessage = NonNullable<protocol.FrameT["message"]>;

export interface Decoded {
  id: number;
  type: protocol.Message;
  /** Null for a type that this version does not know, and for a frame with no body. */
  message: AnyMessage | null;
}

const TYPE_OF = new Map<unknown, protocol.Message>(
  Object.entries(protocol.Message).map(([name, type]) => [
    (protocol as Record<string, unknown>)[`${name}T`],
    type as protocol.Message,
  ]),
);

const builder = new Builder(2048);

/** A frame with its size prefix. Throws `PROTOCOL_ERROR` if it would be over the limit. */
export function encodeFrame(id: number, message: AnyMessage): Uint8Array {
  builder.clear();
  const frame = new protocol.FrameT(id, TYPE_OF.get(message.constructor), message).pack(builder);
  protocol.Frame.finishSizePrefixedFrameBuffer(builder, frame);
  const bytes = builder.asUint8Array();
  frameLength(bytes, 0);
  return bytes.slice();
}

/** Reads one frame with its size prefix. Throws `PROTOCOL_ERROR`, and nothing else, if it is corrupt. */
export function decodeFrame(bytes: Uint8Array): Decoded {
  if (frameLength(bytes, 0) !== bytes.length) throw badFrame("its size prefix does not match its length");
  try {
    const buffer = new BoundedBuffer(bytes.subarray(SIZE_PREFIX_BYTES));
    if (!protocol.Frame.bufferHasIdentifier(buffer)) throw new RangeError('its file identifier is not "SNTB"');
    const { id, messageType, message } = unpack(protocol.Frame.getRootAsFrame(buffer));
    return { id, type: messageType, message };
  } catch (error) {
    throw badFrame(messageOf(error));
  }
}

function unpack(frame: protocol.Frame): protocol.FrameT {
  return frame.message({}) ? frame.unpack() : new protocol.FrameT(frame.id(), frame.messageType());
}

/** A string field's value. The generated types allow bytes too, but decoding never gives them. */
export function text(field: string | Uint8Array | null): string {
  return typeof field === "string" ? field : "";
}
