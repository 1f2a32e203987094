import { hidUnavailable } from "../hid-unavailable";
import { requireNodeHid } from "./require-node-hid";

export type NodeHid = typeof import("node-hid");

/** macOS opens exclusively by default, which would keep a game out while its launcher runs. */
export const SHARED = { nonExclusive: true };

/** More than any system keeps. Only a device that never stops talking gets this far. */
export const MOST_WAITING_REPORTS = 1024;

/** A dongle sends at most about a report a millisecond, so the system's queue does not fill in this time. */
export const WORKER_POLL_MS = 1;

let loaded: NodeHid | undefined;

/** Loads node-hid on first use, so that the simulator works where node-hid's system libraries are missing. */
export function nodeHid(): NodeHid {
  if (loaded) return loaded;
  try {
    const hid = requireNodeHid() as NodeHid;
    // node-hid loads its native part on the first call. Making one here tells that failure from all others.
    hid.getHidapiVersion?.();
    loaded = hid;
    return hid;
  } catch (error) {
    throw hidUnavailable("node-hid", error);
  }
}
