// What gateways, proxies, stores and clocks do to a gate.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer, request as forward } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { MemoryChallengeStore, SessionGate } from "../../plugin/ts/server";
import { startNode } from "../support/processes";
import { useSandbox } from "../support/use-sandbox";
import { useServers } from "../support/use-servers";

const world = useSandbox();
const serve = useServers();

const gateWith = (options = {}) =>
  new SessionGate({
    client: world.client(),
    tokenSecret: "s".repeat(32),
    whenUnavailable: "open",
    now: () => world.now,
    ...options,
  });
const signIn = async (gate, check = world.check()) => gate.admit({ ...(await gate.issueChallenge()), check });

test("a banned device is refused when every pooled connection turns out to be closed", async () => {
  const [known, stale] = [new Set(), new Set()];
  let hits = 0;
  const baseUrl = await serve((request, response) => {
    const { socket, url, method, headers } = request;
    if (stale.has(socket)) return ++hits && socket.destroy();
    known.add(socket);
    const relay = (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, { ...reply.headers, connection: "keep-alive" }));
    request.pipe(forward(world.sandbox.url + url, { method, headers, agent: false }, relay));
  });
  const client = world.client({ baseUrl });
  const gate = gateWith({ client });
  await world.ban();
  for (let round = 0; round < 10; round++) {
    await Promise.all(Array.from({ length: 8 }, () => client.health()));
    for (const socket of known) stale.add(socket);
    const before = hits;
    expect(await signIn(gate)).toMatchObject({ reason: "banned", verified: true });
    expect(hits).toBeGreaterThan(before);
  }
});

test("a body may be text or bytes, and one that lacks a part says which", async () => {
  const gate = gateWith();
  for (const form of [String, Buffer.from, (text) => Buffer.from(`\uFEFF${text}\r\n`, "utf16le")]) {
    const body = JSON.stringify({ ...(await gate.issueChallenge()), check: world.check() });
    expect((await gate.admit(form(body))).reason).toBe("ok");
  }
  expect((await gate.admit(world.check())).detail).toMatch(/has no challenge/);
  expect((await gate.admit(await gate.issueChallenge())).detail).toMatch(/has no check/);
  expect((await gate.admit("{")).detail).toMatch(/JSON/);
});

test.each(["lib/server/index.js", "module/server.mjs"])(
  "%s uses HTTPS_PROXY, except for a host in NO_PROXY",
  async (build) => {
    const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(process.env.SENTINEL_BRIDGE_HOME, name));
    const making =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=DNS:localhost";
    execFileSync("openssl", [...making.split(" "), "-keyout", key, "-out", cert], { stdio: "ignore" });
    const network = createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }, (_, response) =>
      response.end('{"status":"ok"}'),
    );
    const { port } = new URL(await serve(network));
    const host = `localhost:${port}`;
    const tunnels = [];
    const proxy = createServer().on("connect", ({ url }, socket) => {
      tunnels.push(url);
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket
        .on("error", () => {})
        .pipe(connect(port, "127.0.0.1"))
        .on("error", () => {})
        .pipe(socket);
    });
    const HTTPS_PROXY = await serve(proxy);
    const script = `new (await import("./dist/${build}")).SentinelServerClient({ baseUrl: "https://${host}", apiKey: "k" })
    .health().then(({ status }) => console.log(status))`;
    for (const [NO_PROXY, expected] of [
      ["example.com", [host]],
      ["example.com, LocalHost", []],
    ]) {
      const { stdout, stderr } = await startNode(["--input-type=module", "-e", script], {
        HTTPS_PROXY,
        NO_PROXY,
        NODE_EXTRA_CA_CERTS: cert,
      }).done;
      expect([stdout, stderr, tunnels.splice(0)]).toEqual(["ok\n", "", expected]);
    }
  },
);

const away = () => Promise.reject(new Error("away"));
test.each([
  ["challenge store is away", () => ({ put: away, take: away })],
  ["challenge store is full", () => new MemoryChallengeStore(1)],
  ["store is away", () => ({ get: away, set: away, add: away, take: away })],
])("shadow mode admits everyone while its %s", async (_, store) => {
  const gate = gateWith({ mode: "shadow", store: store() });
  await gate.issueChallenge();
  const signedIn = await signIn(gate);
  const { ticket } = await gate.issueTicket(signedIn.token, "eu-1");
  expect(signedIn).toMatchObject({ allowed: true, wouldAllow: false });
  expect([typeof ticket, (await gate.verifyTicket(ticket, "eu-1")).allowed]).toEqual(["string", true]);
});

test.each([
  [401, '{"message": "Unauthorized"}'],
  [403, '{"message": "Forbidden"}'],
  [400, "<html>Bad Request</html>"],
  [407, ""],
])("a gateway's %i %s is not blamed on the player", async (status, body) => {
  const baseUrl = await serve((_, response) => response.writeHead(status).end(body));
  expect(await signIn(gateWith({ client: world.client({ baseUrl }) }))).toMatchObject({
    allowed: false,
    reason: "server_error",
  });
});

test.each([
  [-35, "stale_check", "35 s before"],
  [600, "refused_check", "600 s after"],
])("the detail tells that a dongle's clock is off by %i s", async (seconds, reason, words) => {
  const verdict = await signIn(gateWith(), world.check({ at: world.now + seconds * 1000 }));
  expect(verdict).toMatchObject({ reason, detail: expect.stringContaining(words) });
});
