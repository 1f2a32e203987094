import { spawn } from "node:child_process";
import { join } from "node:path";

export const ROOT = join(__dirname, "../..");
export const CLI = join(ROOT, "dist/lib/cli/main.js");
export const SIDECAR = join(ROOT, "dist/sidecar/sidecar.cjs");

/** The environment for a Node process, and its children, to see a fake bus. See preload-usb.cjs. */
export function withUsb(usb = {}) {
  const NODE_OPTIONS = `-r ${JSON.stringify(join(__dirname, "preload-usb.cjs"))}`;
  return { ...process.env, NODE_OPTIONS, FAKE_USB: JSON.stringify(usb) };
}

export function start(program, args, options = {}) {
  const child = spawn(program, args, { env: process.env, cwd: ROOT, ...options });
  const output = { stdout: "", stderr: "", bytes: Buffer.alloc(0) };
  child.stdin.on("error", () => {});
  child.stdout.on("data", (chunk) => {
    output.bytes = Buffer.concat([output.bytes, chunk]);
    output.stdout = output.bytes.toString();
  });
  child.stderr.on("data", (chunk) => {
    output.stderr += chunk;
  });
  const done = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status, signal) => resolve({ status, signal, ...output }));
  });
  return { child, output, done };
}

export function startNode(args, env = withUsb()) {
  return start(process.execPath, args, { env });
}

export function cli(args, usb = {}) {
  return startNode([CLI, ...args], withUsb(usb)).done;
}

export async function until(condition) {
  const deadline = Date.now() + 20_000;
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`Never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
