import { SentinelClient } from "../../plugin/ts";
import { cleanId } from "../../plugin/ts/core/arguments";
import { cleanUsbIds } from "../../plugin/ts/core/usb-ids";

const refusal = (text) => expect.objectContaining({ code: "INVALID_ARGUMENT", message: expect.stringContaining(text) });

test.each(["  pub_A ", "\uFEFFpub_A\r\n", "\tpub_A\u00a0", "\u3000pub_A"])("the id %j is trimmed", (id) => {
  expect(cleanId("game id", id)).toBe("pub_A");
});

test.each(["x".repeat(256), `${"あ".repeat(85)}x`, "🎮", "omni_sni_x"])("the id %s is taken", (id) => {
  expect(cleanId("game id", ` ${id} `)).toBe(id);
});

test.each([
  ["", "game id is empty"],
  [" \r\n", "game id is empty"],
  ["x".repeat(257), "256 bytes"],
  ["あ".repeat(86), "256 bytes"],
  ["a\ud800", "Unicode"],
  ["caf\ufffd", "Unicode"],
  ["g\0", "Unicode"],
  [undefined, "must be a string"],
  [12, "must be a string"],
])("the id %j is refused", (id, cause) => {
  expect(() => cleanId("game id", id)).toThrow(refusal(cause));
});

test.each(["sni_secret", " SNI_secret", "Bearer sni_secret", `sni_secret${"x".repeat(300)}`])(
  "an API key is refused and not repeated (%#)",
  (id) => {
    expect(() => cleanId("publisher id", id)).toThrow(refusal("API key"));
    expect(() => cleanId("publisher id", id)).not.toThrow("secret");
  },
);

test.each(["2e8a:000a", " 0x2E8A : 0XA\r\n", { vendorId: 0x2e8a, productId: 10 }])("the USB id %j is read", (id) => {
  expect(cleanUsbIds([id])).toEqual([{ vendorId: 0x2e8a, productId: 0x000a }]);
});

test.each([
  [{ usbIds: ["239a"] }, "vendor:product"],
  [{ usbIds: [{ vendorId: 0x10000, productId: 1 }] }, "65535"],
  [{ usbIds: [null] }, "vendor:product"],
  [{ usbIds: 0x239a }, "array"],
  [{ timeoutMs: 0 }, "timeout"],
  [{ timeoutMs: Number.NaN }, "timeout"],
  [{ timeoutMs: 2 ** 31 }, "timeout"],
  [{ timeoutMs: "5000" }, "timeout"],
  [{ devicePath: 3 }, "devicePath"],
  [{ simulate: "false" }, "simulate"],
])("the client options %j are refused", (options, cause) => {
  expect(() => new SentinelClient(options)).toThrow(refusal(cause));
});
