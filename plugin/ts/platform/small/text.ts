// The web's UTF-8 classes, as far as the bundle uses them.
import { native } from "./native";

export class TextEncoder {
  encode(text: string): Uint8Array {
    return native.toUtf8(text.toWellFormed());
  }
}

export class TextDecoder {
  readonly #fatal: boolean;

  constructor(_encoding?: "utf-8", options?: { fatal?: boolean }) {
    this.#fatal = options?.fatal ?? false;
  }

  decode(bytes: Uint8Array): string {
    const text = native.fromUtf8(bytes);
    const ascii = text.length === bytes.length && !text.includes("\uFFFD");
    if (ascii) return text;
    // Bytes are UTF-8 exactly if encoding what they decode to gives them back.
    const again = native.toUtf8(text.toWellFormed());
    if (again.length === bytes.length && again.every((byte, index) => byte === bytes[index])) {
      return text.replace(/^\uFEFF/, "");
    }
    if (this.#fatal) throw new TypeError("The bytes are not UTF-8.");
    return text.replace(/^\uFEFF/, "").replace(/[\uD800-\uDFFF]/g, "\uFFFD");
  }
}
