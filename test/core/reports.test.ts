import fc from "fast-check";
import { parseReply, ReplyReader } from "../../plugin/ts/core/reply";
import { ReplyAssembler, requestReports } from "../../plugin/ts/core/reports";
import { answer, END, errorReport, replyReports, report, START } from "../support/wire.cjs";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const ascii = (text) => hex(Buffer.from(text));

function assemble(reports, assembler = new ReplyAssembler()) {
  return reports.map((one) => assembler.push(one)).filter(Boolean);
}

function message(text) {
  return { kind: "message", bytes: Uint8Array.from(Buffer.from(text)) };
}

describe("a request", () => {
  test("that fits one report carries START and END", () => {
    expect(requestReports("p", "g").map(hex)).toEqual([
      "000303007b227075626c69736865725f6964223a2270222c2267616d655f6964223a2267227d".padEnd(128, "0"),
    ]);
  });

  test("is cut every 60 bytes and numbered from 0", () => {
    expect(requestReports("p".repeat(43), "g".repeat(50)).map(hex)).toEqual([
      `00030100${ascii(`{"publisher_id":"${"p".repeat(43)}`)}`,
      `00030001${ascii(`","game_id":"${"g".repeat(47)}`)}`,
      `00030202${ascii('ggg"}')}`.padEnd(128, "0"),
    ]);
  });

  test("of exactly 60 bytes needs no second report", () => {
    expect(requestReports("p".repeat(14), "g".repeat(14))).toHaveLength(1);
  });

  test("keeps any id as text", () => {
    fc.assert(
      fc.property(fc.string({ unit: "binary" }), fc.string({ unit: "binary" }), (publisher_id, game_id) => {
        const data = Buffer.concat(requestReports(publisher_id, game_id).map((one) => one.subarray(4)));
        expect(JSON.parse(data.toString().replace(/\0+$/, ""))).toEqual({ publisher_id, game_id });
      }),
    );
  });
});

describe("reply reports", () => {
  const text = "0123456789".repeat(20);
  const [a, b, c, d] = replyReports(text);

  test("lose their padding one by one before they are joined", () => {
    const reports = ["0301076162", "030008e3", "0302098182"].map((bytes) => Buffer.from(bytes.padEnd(128, "0"), "hex"));
    expect(assemble(reports)).toEqual([message("abあ")]);
  });

  test("may start at any number, and wrap after 255", () => {
    expect(assemble(replyReports(text, 254))).toEqual([message(text)]);
  });

  test.each([0, START, END, START | END])("are an error with flags 0x04 + %d", (flags) => {
    expect(assemble([errorReport(0x30, flags)])).toEqual([{ kind: "error", errorByte: 0x30 }]);
  });

  test.each([
    ["each come twice", [a, a, b, b, c, c, d, d]],
    ["follow the tail of another reply", [c, d, a, b, c, d]],
    ["follow the head of another reply", [report(START, 9, [65]), a, b, c, d]],
    ["are mixed with another command's", [a, Buffer.from([0x07, 0x07, 1, 1]), b, Buffer.alloc(0), c, d]],
  ])("give the message when they %s", (_, reports) => {
    expect(assemble(reports)).toEqual([message(text)]);
  });

  test.each([
    ["one is lost", [a, c, d], "report 2 came where 1 was due"],
    ["two are swapped", [a, c, b, d], "report 2 came where 1 was due"],
    ["a number comes again with other data", [a, b, report(0, 1, [65]), c, d], "report 1 came where 2 was due"],
    ["one is cut short", [a, b.subarray(0, 60), c, d], "60 bytes"],
    ["they pass 16 KiB", replyReports("x".repeat(16385)), "16384 bytes"],
    ["padding never ends", Array.from({ length: 17000 }, (_, n) => report(n ? 0 : START, n)), "16384 bytes"],
  ])("are damaged when %s", (_, reports, cause) => {
    expect(assemble(reports)).toEqual([{ kind: "damaged", cause: expect.stringContaining(cause) }]);
  });

  test("may fill 16 KiB exactly", () => {
    expect(assemble(replyReports("x".repeat(16384)))[0].bytes).toHaveLength(16384);
  });

  test("give the message that was sent or none, however they are lost, repeated or reordered", () => {
    const picks = fc.array(fc.integer({ min: 0, max: 3 }), { maxLength: 14 });
    let whole = 0;
    fc.assert(
      fc.property(picks, (order) => {
        for (const result of assemble(order.map((index) => [a, b, c, d][index]))) {
          if (result.kind === "damaged") continue;
          expect(result).toEqual(message(text));
          whole++;
        }
      }),
      { numRuns: 2000 },
    );
    expect(whole).toBeGreaterThan(10);
  });

  test("of any content leave the reader able to take the next reply", () => {
    const noise = fc.tuple(fc.nat(7), fc.nat(3), fc.uint8Array({ maxLength: 70 }));
    fc.assert(
      fc.property(fc.array(noise), (junk) => {
        const reader = new ReplyReader();
        for (const [flags, sequence, data] of junk) reader.push(Uint8Array.of(3, flags, sequence, ...data));
        const signed = answer({}, 1);
        expect(assemble(replyReports(signed), reader)).toEqual([
          { kind: "signed", signed: { ...signed, alg: "ES256" } },
        ]);
      }),
    );
  });
});

describe("a reply's JSON", () => {
  const good = { device_id: "d", payload_b64: "e30=", sig_b64: "AAE+/w==" };
  const parse = (value) => parseReply(Buffer.from(JSON.stringify(value)));

  test("keeps its alg, and cannot supply the ids", () => {
    expect(parse({ ...good, alg: "ES384", game_id: "other", extra: 1 }).signed).toEqual({ ...good, alg: "ES384" });
  });

  test.each([
    [{ ...good, device_id: "" }, "device_id"],
    [{ ...good, device_id: 7 }, "device_id"],
    [{ ...good, device_id: "a\0b" }, "device_id"],
    [{ ...good, payload_b64: undefined }, "payload_b64"],
    [{ ...good, payload_b64: "e30" }, "payload_b64"],
    [{ ...good, sig_b64: "AA=A" }, "sig_b64"],
    [{ ...good, sig_b64: "!!!!" }, "sig_b64"],
    [{ ...good, sig_b64: "" }, "sig_b64"],
    [{ ...good, alg: 256 }, "alg"],
    [null, "device_id"],
    [[], "device_id"],
  ])("%j is refused for its %s", (value, field) => {
    expect(parse(value)).toEqual({ kind: "damaged", cause: expect.stringContaining(field) });
  });

  test("is refused when it is not UTF-8", () => {
    const bytes = Buffer.from(JSON.stringify({ ...good, device_id: "é" }), "latin1");
    expect(parseReply(bytes)).toEqual({ kind: "damaged", cause: "it is not UTF-8 JSON" });
  });

  test("of any other shape is damaged, never an exception", () => {
    const bytes = fc.oneof(
      fc.uint8Array(),
      fc.json().map((json) => Buffer.from(json)),
    );
    fc.assert(fc.property(bytes, (input) => parseReply(input).kind === "damaged"));
  });
});
