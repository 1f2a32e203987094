import { loadError } from "./hid-errors";

export type NodeHid = typeof import("node-hid");

let loaded: NodeHid | undefined;

/** Loads node-hid on first use, so that the simulator works where node-hid's system libraries are missing. */
export function nodeHid(): NodeHid {
  if (loaded) return loaded;
  try {
    const hid = require("node-hid") as NodeHid;
    // node-hid loads its native part on the first call. Making one here tells that failure from all others.
    hid.getHidapiVersion?.();
    loaded = hid;
    return hid;
  } catch (error) {
    throw loadError(error);
  }
}
