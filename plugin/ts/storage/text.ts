/** Decodes text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Buffer): string {
  // The JSON that we read starts with ASCII, so unmarked UTF-16 has a zero among its first two bytes.
  const bigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const littleEndian = bytes[0] === 0xff || bytes[1] === 0;
  const utf16 = (bigEndian || littleEndian) && bytes.length % 2 === 0;
  const text = (utf16 && bigEndian ? Buffer.from(bytes).swap16() : bytes).toString(utf16 ? "utf16le" : "utf8");
  return text.replace(/^\uFEFF/, "");
}
