import { SentinelError } from "../core/errors";
import { LIMITS } from "../core/limits";

export const SIZE_PREFIX_BYTES = 4;

export function badFrame(cause: string): SentinelError {
  return new SentinelError(
    "PROTOCOL_ERROR",
    `A frame is unusable: ${cause}. Send only size-prefixed FlatBuffers frames made from sentinel_bridge.fbs.`,
  );
}

/** The length of the frame that starts at `offset`, with its prefix. Throws if that is over the limit. */
export function frameLength(bytes: Uint8Array, offset: number): number {
  let size = 0;
  for (let index = SIZE_PREFIX_BYTES - 1; index >= 0; index--) size = size * 256 + (bytes[offset + index] ?? 0);
  if (size > LIMITS.frameBytes) throw badFrame(`it claims ${size} bytes, and the limit is ${LIMITS.frameBytes}`);
  return SIZE_PREFIX_BYTES + size;
}

/** Cuts a byte stream into frames, however it was split or joined on the way. It never holds more than one frame. */
export class FrameSplitter {
  /** Allocated on the first split frame. */
  #held: Uint8Array | undefined;
  #heldLength = 0;

  /** Whether the stream stops in the middle of a frame. */
  get midFrame(): boolean {
    return this.#heldLength > 0;
  }

  /** Yields each frame that `chunk` completes, with its prefix. Throws `PROTOCOL_ERROR` at an oversized one. */
  *push(chunk: Uint8Array): Generator<Uint8Array, void, void> {
    let offset = 0;
    while (offset < chunk.length) {
      const left = chunk.length - offset;
      const length = !this.midFrame && left >= SIZE_PREFIX_BYTES ? frameLength(chunk, offset) : undefined;
      if (length !== undefined && length <= left) {
        offset += length;
        yield chunk.subarray(offset - length, offset);
        continue;
      }
      this.#held ??= new Uint8Array(SIZE_PREFIX_BYTES + LIMITS.frameBytes);
      const piece = chunk.subarray(offset, offset + this.#missing(this.#held));
      this.#held.set(piece, this.#heldLength);
      this.#heldLength += piece.length;
      offset += piece.length;
      if (this.#missing(this.#held) === 0) {
        const frame = this.#held.slice(0, this.#heldLength);
        this.#heldLength = 0;
        yield frame;
      }
    }
  }

  /** The bytes still to come of the prefix or, once that is known, of the frame. */
  #missing(held: Uint8Array): number {
    return (this.#heldLength < SIZE_PREFIX_BYTES ? SIZE_PREFIX_BYTES : frameLength(held, 0)) - this.#heldLength;
  }
}
