// Lays out the folder that fake-hidraw.c reads.
const fs = require("node:fs");
const { join } = require("node:path");
const { DESCRIPTOR, answer, replyReports } = require("./wire.cjs");

/** More than a client remembers, so that the loop never looks like a repeat. */
const REPLIES = 128;
let plugged = 0;

class FakeHidraw {
  /** @param {string} parent */
  constructor(parent) {
    this.folder = fs.mkdtempSync(join(parent, "hidraw-"));
    fs.mkdirSync(join(this.folder, "dev"));
    fs.writeFileSync(join(this.folder, "scans"), "");
  }

  get scans() {
    return fs.statSync(join(this.folder, "scans")).size;
  }

  /**
   * Returns the dongle's path. `replies` are its reports, joined; `reply` is the text of each of its replies.
   * @param {{ vendorId?: number, productId?: number, serialNumber?: string, silent?: boolean, stuck?: boolean,
   *   reply?: string, replies?: Uint8Array }} dongle
   */
  plug({ vendorId = 0x239a, productId = 0xcafe, serialNumber = `S${plugged}`, silent, stuck, reply, replies } = {}) {
    const name = `hidraw${plugged++}`;
    const device = join(this.folder, "sys", name, "device");
    fs.mkdirSync(device, { recursive: true });
    const id = [vendorId, productId].map((part) => part.toString(16).padStart(8, "0")).join(":");
    fs.writeFileSync(join(device, "uevent"), `HID_ID=0003:${id}\nHID_NAME=Fake\nHID_UNIQ=${serialNumber}\n`);
    fs.writeFileSync(join(device, "report_descriptor"), DESCRIPTOR);
    if (stuck) fs.writeFileSync(join(device, "../stuck"), "");
    const reports = Array.from({ length: silent ? 0 : REPLIES }, (_, number) =>
      replyReports(
        reply ? Buffer.from(reply, "latin1") : { ...answer({ game_id: "g" }, number), device_id: serialNumber },
      ),
    );
    // It appears whole, as a device does.
    fs.writeFileSync(join(device, "node"), replies ?? Buffer.concat(reports.flat()));
    fs.renameSync(join(device, "node"), join(this.folder, "dev", name));
    return join(this.folder, "dev", name);
  }
}

module.exports = { FakeHidraw };
