const utf8 = new TextDecoder();

/** Decodes text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  // The JSON that we read starts with ASCII, so unmarked UTF-16 has a zero among its first two bytes.
  const bigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const littleEndian = bytes[0] === 0xff || bytes[1] === 0;
  if (!(bigEndian || littleEndian) || bytes.length % 2 !== 0) return utf8.decode(bytes);
  const units = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let offset = 0; offset < bytes.length; offset += 2) {
    text += String.fromCharCode(units.getUint16(offset, !bigEndian));
  }
  return text.replace(/^\uFEFF/, "");
}
