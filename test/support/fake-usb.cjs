// Stands in for node-hid's native part, so that node-hid's own JavaScript and all of ours run above it.
// It keeps hidraw's rules: every open handle gets every report, and an unplug shows only as an I/O error.
const { answer, replyReports, requestReader } = require("./wire.cjs");

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
let serial = 0;

class FakeDongle {
  handles = new Set();
  written = [];
  requests = [];
  openError;

  constructor(info) {
    const id = `${process.pid}-${Math.random().toString(36).slice(2)}`;
    const defaults = { vendorId: 0x239a, productId: 0xcafe, product: "Fake", usagePage: 0xff00 };
    this.info = { path: `/fake/${id}`, serialNumber: `S${++serial}`, ...defaults, ...info };
    this.take = requestReader((request, number) => {
      this.requests.push(request);
      this.onRequest(request, number);
    });
  }

  onRequest(request, number) {
    this.answer(request, number);
  }

  answer(request, number) {
    this.send(replyReports({ ...answer(request, number), device_id: this.info.serialNumber }));
  }

  send(reports) {
    for (const handle of this.handles) handle.queue.push(...reports);
  }
}

class FakeUsb {
  dongles = [];
  /** Calls to the native part, in order. */
  calls = [];
  /** How often enumerate, open or close began while another of them ran. */
  overlaps = 0;
  #busy = false;

  plug(info) {
    const dongle = info instanceof FakeDongle ? info : new FakeDongle(info);
    this.dongles.push(dongle);
    return dongle;
  }

  unplug(dongle) {
    this.dongles = this.dongles.filter((other) => other !== dongle);
    dongle.handles.clear();
  }

  list(vendorId, productId) {
    this.calls.push("scan");
    const all = this.dongles.map((dongle) => dongle.info);
    return vendorId ? all.filter((info) => info.vendorId === vendorId && info.productId === productId) : all;
  }

  open(path, options) {
    this.calls.push("open");
    this.openOptions = options;
    const dongle = this.dongles.find((candidate) => candidate.info.path === path);
    const problem = dongle ? dongle.openError : "No such file or directory";
    if (problem) throw new Error(`cannot open device with path ${path}: ${problem}`);
    const alive = () => {
      if (!dongle.handles.has(handle)) throw new Error("could not read data from device");
    };
    const handle = {
      queue: [],
      read: () => {
        alive();
        const next = handle.queue.shift();
        if (next instanceof Error) throw next;
        return next;
      },
      write: (buffer) => {
        alive();
        this.calls.push("write");
        dongle.written.push(buffer);
        dongle.take(buffer);
        return 65; // as Windows does
      },
      close: () => {
        this.calls.push("close");
        dongle.handles.delete(handle);
      },
      dongle,
    };
    dongle.handles.add(handle);
    return handle;
  }

  async exclusively(action) {
    if (this.#busy) this.overlaps++;
    this.#busy = true;
    await sleep(1);
    this.#busy = false;
    return action();
  }
}

/** The exports of node-hid's .node file, over whichever bus `current` returns. */
function bindingFor(current) {
  function HID(path, options) {
    this.handle = current().open(path, options);
  }
  Object.assign(HID.prototype, {
    write(buffer) {
      return this.handle.write(buffer);
    },
    readTimeout(ms) {
      const report = this.handle.read();
      if (!report) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
      return [...(report ?? [])];
    },
  });
  Object.defineProperty(HID.prototype, "close", {
    value() {
      this.handle.close();
    },
  });

  class HIDAsync {
    constructor(usb, handle) {
      let reading = false;
      this.write = async (buffer) => {
        await handle.dongle.writeBlocker;
        return handle.write(buffer);
      };
      this.read = async (ms) => {
        reading = true;
        try {
          const deadline = Date.now() + ms;
          await new Promise(setImmediate);
          for (;;) {
            const report = handle.read();
            if (report || Date.now() >= deadline) return report ?? Buffer.alloc(0);
            await sleep(1);
          }
        } finally {
          reading = false;
        }
      };
      const close = () => {
        if (reading) usb.calls.push("close during a read");
        return usb.exclusively(handle.close);
      };
      Object.defineProperty(this, "close", { value: close });
    }
  }

  return {
    HID,
    HIDAsync,
    devices: (...ids) => current().list(...ids),
    devicesAsync: (...ids) => current().exclusively(() => current().list(...ids)),
    openAsyncHIDDevice: (...args) => current().exclusively(() => new HIDAsync(current(), current().open(...args))),
  };
}

module.exports = { FakeUsb, bindingFor };
