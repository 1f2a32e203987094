import { CLI, startNode, until } from "./processes";

export const SERVER_KEY = "k".repeat(32);

/** Posts to a gate, or gets if there is no body. */
export async function call(url, body = undefined, key = undefined) {
  const headers = key ? { authorization: `Bearer ${key}` } : {};
  const text = typeof body === "object" && !Buffer.isBuffer(body) ? JSON.stringify(body) : body;
  const response = await fetch(url, { method: body === undefined ? "GET" : "POST", headers, body: text });
  const isJson = response.headers.get("content-type")?.includes("json");
  return {
    status: response.status,
    headers: response.headers,
    body: await (isJson ? response.json() : response.text()),
  };
}

/** Returns a function that runs the gate command, which is ended when the test ends. */
export function useGates() {
  const running = [];
  afterEach(() => Promise.all(running.splice(0).map(({ child, done }) => child.kill("SIGKILL") && done)));
  return async (args = [], variables = {}) => {
    const gate = startNode([CLI, "gate", "--json", "--port", "0", ...args], { ...process.env, ...variables });
    running.push(gate);
    await until(() => gate.output.stdout.includes("\n") || gate.child.exitCode !== null);
    return { ...gate, ...JSON.parse(gate.output.stdout || "{}") };
  };
}
