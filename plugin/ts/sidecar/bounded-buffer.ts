import { ByteBuffer, type Encoding } from "flatbuffers";

/**
 * A FlatBuffers buffer that throws a `RangeError` instead of reading outside itself.
 * The library verifies nothing: it would read zeros past the end, and loop over a vector of any claimed length.
 */
export class BoundedBuffer extends ByteBuffer {
  /** Many offsets can point at one string, so what may be decoded in all is bounded too. */
  #budget: number;

  constructor(bytes: Uint8Array) {
    super(bytes);
    this.#budget = 2 * bytes.length;
  }

  override readUint8(offset: number): number {
    this.#within(offset, 1);
    return super.readUint8(offset);
  }

  override readUint16(offset: number): number {
    this.#within(offset, 2);
    return super.readUint16(offset);
  }

  override readInt32(offset: number): number {
    this.#within(offset, 4);
    return super.readInt32(offset);
  }

  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    this.#within(this.__vector(offset), length);
    return length;
  }

  override __string(offset: number, encoding?: Encoding): string | Uint8Array {
    this.#budget -= this.__vector_len(offset);
    if (this.#budget < 0) throw new RangeError("its strings overlap");
    return super.__string(offset, encoding);
  }

  #within(offset: number, length: number): void {
    if (!(offset >= 0 && length >= 0 && offset + length <= this.capacity())) {
      throw new RangeError("it points outside itself");
    }
  }
}
