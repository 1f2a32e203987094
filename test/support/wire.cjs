// The dongle's side of the wire, written from the protocol tables. It shares no code with the product.
// @ts-nocheck: a benchmark imports this test helper, which has no types
const START = 1;
const END = 2;
const ERROR = 4;
/** Vendor usage page, 64 bytes in and out, no report ids. */
const DESCRIPTOR = Buffer.from("0600ff0901a101150026ff007508954009028102954009039102c0", "hex");

function report(flags, sequence, data = []) {
  const bytes = Buffer.alloc(64);
  bytes.set([0x03, flags, sequence & 0xff, ...data]);
  return bytes;
}

function replyReports(body, firstSequence = 0) {
  const bytes = Buffer.from(typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body));
  const reports = [];
  for (let offset = 0; offset < bytes.length; offset += 61) {
    const flags = (offset === 0 ? START : 0) | (offset + 61 >= bytes.length ? END : 0);
    reports.push(report(flags, firstSequence + reports.length, bytes.subarray(offset, offset + 61)));
  }
  return reports;
}

function errorReport(code, flags = 0) {
  return report(ERROR | flags, 0, [code]);
}

/** A reply whose payload says which request it answers: the game id, and the request's number. */
function answer(request, number) {
  const payload = JSON.stringify({ game: request.game_id, number, device_fw: "a test double of a dongle" });
  return {
    device_id: "dev-1",
    payload_b64: Buffer.from(payload).toString("base64"),
    sig_b64: Buffer.alloc(64, number).toString("base64"),
  };
}

function payloadOf(check) {
  return JSON.parse(Buffer.from(check.payload_b64, "base64"));
}

/** Returns a function that takes the buffers handed to hidapi and calls back with each whole request. */
function requestReader(onRequest) {
  let data = [];
  let count = 0;
  return (buffer) => {
    if (buffer[2] & START) data = [];
    data.push(...buffer.slice(4));
    if (buffer[2] & END) onRequest(JSON.parse(Buffer.from(data).toString().replace(/\0+$/, "")), ++count);
  };
}

module.exports = { START, END, ERROR, DESCRIPTOR, report, replyReports, errorReport, answer, payloadOf, requestReader };
