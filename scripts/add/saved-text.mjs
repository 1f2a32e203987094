import { readFileSync } from "node:fs";

/**
 * The bytes of a file after `edit`, in the file's own encoding and with its byte-order mark. `edit` adds ASCII alone, so
 * a file of 8-bit units is read byte by byte, and keeps even what is not UTF-8.
 * @param {string} path
 * @param {(text: string, lineEnd: string) => string} edit
 * @returns {Buffer}
 */
export function editedFile(path, edit) {
  const bytes = readFileSync(path);
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const isWide = bytes.length % 2 === 0 && (isBigEndian || bytes[0] === 0xff || bytes[1] === 0);
  const encoding = isWide ? "utf16le" : "latin1";
  /** @type {(buffer: Buffer) => Buffer} */
  const swapped = (buffer) => (isWide && isBigEndian ? buffer.swap16() : buffer);
  const whole = swapped(bytes).toString(encoding);
  const mark = /^(\uFEFF|\xEF\xBB\xBF)?/.exec(whole)?.[0] ?? "";
  const text = whole.slice(mark.length);
  if (/^<{7} /m.test(text)) throw new Error(`${path} has an unresolved merge conflict. Nothing was changed.`);
  return swapped(Buffer.from(mark + edit(text, /\r\n?|\n/.exec(text)?.[0] ?? "\n"), encoding));
}
