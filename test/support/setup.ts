// Each test gets its own state folder, and property tests are repeatable.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";

fc.configureGlobal({ seed: 20261220, numRuns: 300 });

let home: string;
beforeEach(() => {
  home = mkdtempSync(join(tmpdir(), "sentinel-test-"));
  process.env.SENTINEL_BRIDGE_HOME = home;
});
afterEach(() => rmSync(home, { recursive: true, force: true, maxRetries: 3 }));
