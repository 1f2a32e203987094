// In the build for bundlers, this takes the place of require-node-hid.ts.
import { createRequire } from "node:module";
import { requireNodeHid as throughBundler } from "./require-node-hid";

export function requireNodeHid(): unknown {
  try {
    return throughBundler();
  } catch (error) {
    // A bundle that is an ES module has no `require`, and bundlers fail there with errors that have no code.
    if ((error as { code?: string }).code) throw error;
    return createRequire(import.meta.url)("node-hid");
  }
}
