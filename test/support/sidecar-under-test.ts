// The protocol suite runs the Node bundle over a stand-in for node-hid. With SENTINEL_TEST_COMMAND, it runs that command
// instead (one word a line), over the fake-hidraw.c that the command preloads.
import { SidecarChild } from "../../plugin/ts/sidecar/child";
import { decodeFrame } from "../../plugin/ts/sidecar/codec";
import { FrameSplitter } from "../../plugin/ts/sidecar/frame-splitter";
import { ControlSimulatorT, SimulatorAction } from "../../plugin/ts/sidecar/generated/protocol";
import { FakeHidraw } from "./fake-hidraw.cjs";
import { SIDECAR, start, withUsb } from "./processes";

const chosen = process.env.SENTINEL_TEST_COMMAND?.split("\n");
export const [PROGRAM, ...ARGS] = chosen ?? [process.execPath, SIDECAR];

export function environment(dongles = []) {
  if (!chosen) return withUsb({ dongles });
  const bus = new FakeHidraw(process.env.SENTINEL_BRIDGE_HOME);
  for (const dongle of dongles) bus.plug(dongle);
  return { ...process.env, FAKE_HIDRAW: bus.folder };
}

/** The process, with its streams left to the test. */
export function startRaw(dongles = [], options = {}) {
  return start(PROGRAM, ARGS, { env: environment(dongles), ...options });
}

/** Returns a function that starts a sidecar, which is closed when the test ends. */
export function useSidecars() {
  const children = [];
  afterEach(() => Promise.all(children.splice(0).map((child) => child.close())));
  return (dongles = [], command = {}) => {
    const sidecar = new SidecarChild({ runtime: PROGRAM, args: ARGS, env: environment(dongles), ...command });
    children.push(sidecar);
    const events = [];
    sidecar.on("event", (event) => events.push(event));
    const outcome = (message) =>
      sidecar.request(message).then(
        (reply) => reply.constructor.name,
        (error) => error.code,
      );
    const control = (action, value = 0, times = 0) =>
      outcome(new ControlSimulatorT(SimulatorAction[action], value, times));
    return Object.assign(sidecar, { events, outcome, control });
  };
}

/** Every frame in a process's stdout, which must hold nothing else. */
export function framesOf({ bytes }) {
  const splitter = new FrameSplitter();
  const frames = [...splitter.push(bytes)].map(decodeFrame);
  expect(splitter.midFrame).toBe(false);
  return frames;
}
