// The simulator as a USB device. It runs as a child of the tests, so that a blocking check cannot stop it.
const fs = require("node:fs");
const { SimulatedDongle } = require("../../../dist/lib/simulator");
const { DESCRIPTOR } = require("../../support/wire.cjs");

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
let unsent;
let requests = 0;
let reportLength;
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
    port = unsent = undefined;
    pullAfterReports = Number.POSITIVE_INFINITY;
    put("UDC", "\n");
    dongle.unplug();
  },
  unplugAfter(reports) {
    pullAfterReports = reports;
  },
  control: (name, ...args) => dongle[name](...args),
  seen: () => ({ requests, reportLength }),
};

function pump() {
  for (const buffer = Buffer.alloc(64); ; ) {
    reportLength = fs.readSync(port, buffer) || reportLength;
    if (buffer[1] & 0x02) requests++;
    dongle.receive(buffer.subarray(0, reportLength));
  }
}

function flush() {
  for (unsent ??= dongle.nextReport(); unsent; unsent = dongle.nextReport()) {
    fs.writeSync(port, unsent);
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
