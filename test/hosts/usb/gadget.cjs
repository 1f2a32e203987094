// The simulator as a USB device. It runs as a child of the tests, so that a blocking check cannot stop it.
const fs = require("node:fs");
const { SimulatedDongle } = require("../../../dist/lib/simulator");
const { DESCRIPTOR, END, ERROR, replyReports } = require("../../support/wire.cjs");

const GADGET = "/sys/kernel/config/usb_gadget/dongle";

function put(name, value) {
  fs.mkdirSync(`${GADGET}/${name}`.replace(/\/[^/]*$/, ""), { recursive: true });
  fs.writeFileSync(`${GADGET}/${name}`, value);
}

put("strings/0x409/product", "SentinelID");
put("strings/0x409/serialnumber", "GADGET-1");
put("functions/hid.0/report_length", "64");
put("functions/hid.0/report_desc", DESCRIPTOR);
put("configs/c.1/MaxPower", "100");
fs.symlinkSync(`${GADGET}/functions/hid.0`, `${GADGET}/configs/c.1/hid.0`);

const dongle = new SimulatedDongle();
let port;
let unsent = [];
let requests = 0;
let reportLength;
let drops = 0;
let replyBytes = 0;
/** The payload of every reply, in order. */
const signed = [];
let pullAfterReports = Number.POSITIVE_INFINITY;

const commands = {
  plug(vendorId = 0x239a, productId = 0xcafe) {
    put("idVendor", String(vendorId));
    put("idProduct", String(productId));
    put("UDC", "dummy_udc.0");
    port = fs.openSync("/dev/hidg0", fs.constants.O_RDWR | fs.constants.O_NONBLOCK);
    dongle.reset();
  },
  unplug() {
    if (port === undefined) return;
    fs.closeSync(port);
    port = undefined;
    unsent = [];
    pullAfterReports = Number.POSITIVE_INFINITY;
    put("UDC", "\n");
    dongle.unplug();
  },
  unplugAfter(reports) {
    pullAfterReports = reports;
  },
  dropNext() {
    drops++;
  },
  /** Pads replies with spaces, and sends them as fast as the bus takes them. */
  replyBytes(count) {
    replyBytes = count;
  },
  control: (name, ...args) => dongle[name](...args),
  seen: () => ({ requests, reportLength, signed }),
};

function pump() {
  for (const buffer = Buffer.alloc(64); ; ) {
    reportLength = fs.readSync(port, buffer) || reportLength;
    if (buffer[1] & END) requests++;
    if (drops === 0) dongle.receive(buffer.subarray(0, reportLength));
    else if (buffer[1] & END) drops--;
  }
}

/** The reports of the dongle's next answer, if it has one. */
function nextAnswer() {
  const reports = [dongle.nextReport() ?? []].flat();
  if (reports.length === 0 || reports[0][1] & ERROR) return reports;
  while (!(reports.at(-1)[1] & END)) reports.push(dongle.nextReport());
  const text = Buffer.concat(reports.map((report) => report.subarray(3)))
    .toString()
    .replace(/\0+$/, "");
  signed.push(JSON.parse(text).payload_b64);
  return replyBytes > 0 ? replyReports(text.padEnd(replyBytes)) : reports;
}

function flush() {
  if (unsent.length === 0) unsent = nextAnswer();
  for (const giveUpAt = Date.now() + (replyBytes > 0 ? 1000 : 0); unsent.length > 0; ) {
    try {
      fs.writeSync(port, unsent[0]);
    } catch (error) {
      if (error.code === "EAGAIN" && Date.now() < giveUpAt) continue;
      throw error;
    }
    unsent.shift();
    if (--pullAfterReports === 0) return commands.unplug();
  }
}

setInterval(() => {
  for (const step of [pump, flush]) {
    try {
      if (port !== undefined) step();
    } catch (error) {
      // Nothing to read, no room to write, or the host has not configured the device yet.
      if (!["EAGAIN", "ENOMEM", "ESHUTDOWN"].includes(error.code)) throw error;
    }
  }
}, 5);

process.on("message", ([name, ...args]) => process.send({ result: commands[name](...args) }));
process.on("disconnect", () => process.exit());
process.send({ result: dongle.identity.publicKeyPem });
