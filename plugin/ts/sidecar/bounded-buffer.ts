import { ByteBuffer, type Encoding } from "flatbuffers";

/**
 * A FlatBuffers buffer that throws a `RangeError` instead of reading outside itself.
 * The library verifies nothing: it would read zeros past the end, and loop over a vector of any claimed length.
 */
export class BoundedBuffer extends ByteBuffer {
  /** Many offsets can point at one string, so what may be decoded in all is bounded too. */
  #budget: number;
  /** It refuses an offset outside itself, and an interpreter reads it faster than single bytes. */
  readonly #view: DataView;

  constructor(bytes: Uint8Array) {
    super(bytes);
    this.#budget = 2 * bytes.length;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  override readUint8(offset: number): number {
    return this.#view.getUint8(offset);
  }

  override readUint16(offset: number): number {
    return this.#view.getUint16(offset, true);
  }

  override readInt32(offset: number): number {
    return this.#view.getInt32(offset, true);
  }

  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    if (length < 0 || this.__vector(offset) + length > this.#view.byteLength)
      throw new RangeError("it points outside itself");
    return length;
  }

  override __string(offset: number, encoding?: Encoding): string | Uint8Array {
    this.#budget -= this.__vector_len(offset);
    if (this.#budget < 0) throw new RangeError("its strings overlap");
    return super.__string(offset, encoding);
  }
}
