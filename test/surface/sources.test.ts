// The small sidecar's sources, fetched as on a computer that has no apt.
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { startNode } from "../support/processes";

test("a download that does not match its hash is refused, and nothing of it is kept", async () => {
  const asked = [];
  const mirror = createServer((request, response) => response.end(`not libuv ${asked.push(request.url)}`));
  await once(mirror.listen(0, "127.0.0.1"), "listening");
  const cache = process.env.SENTINEL_BRIDGE_HOME;
  const env = {
    ...process.env,
    DEBIAN_MIRROR: `http://127.0.0.1:${mirror.address().port}/debian/`,
    SENTINEL_BRIDGE_CACHE: cache,
    SENTINEL_BRIDGE_SOURCES: "",
    no_proxy: "*",
  };
  const script = 'import("./scripts/lib/sources.mjs").then(({ fetchSource }) => fetchSource("libuv"))';
  const result = await startNode(["-e", script], env).done.finally(() => mirror.close());
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("does not match the hash") });
  expect(asked).toEqual([`/debian/${require("../../plugin/runtime/sources.json").libuv.pool}`]);
  expect(readdirSync(cache)).toEqual([]);
});
