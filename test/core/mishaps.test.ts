// The three promises of "Late replies" in docs/dongle-protocol.md, over random runs of mishaps.
import fc from "fast-check";
import { World } from "../support/dongle-model";
import { payloadOf } from "../support/wire.cjs";

const RATE_LIMIT = 0x30;

/** Often within a report or two of a whole number of signing times, where the races are. */
const moment = fc.record({
  signings: fc.oneof(fc.integer({ min: 0, max: 3 }), fc.double({ min: 0, max: 3, noNaN: true })),
  offsetMs: fc.integer({ min: -8, max: 3 }),
});
const fate = fc.constantFrom("drop", "drop", "stall", "gap", "fail", 0x01, 0x10, RATE_LIMIT, 0xe0, 0x77);
const step = fc.record({
  kind: fc.constantFrom(
    "check",
    "healthy",
    "healthy",
    "cancel",
    "cancel",
    "timeout",
    "kill",
    "unplug",
    "replug",
    "failedWrite",
  ),
  program: fc.constantFrom(0, 0, 1),
  fates: fc.oneof(fc.constant([]), fc.array(fate, { maxLength: 3 })),
  hiccups: fc.oneof(fc.constant([]), fc.array(fc.constantFrom(0, 40, 400), { maxLength: 3 })),
  at: moment,
  pause: fc.oneof(fc.constant({ signings: 0, offsetMs: 0 }), moment, fc.constant({ signings: 0, offsetMs: 8000 })),
});
const runs = fc.record({
  signMs: fc.constantFrom(1, 20, 150, 900),
  steps: fc.array(step, { minLength: 1, maxLength: 14, size: "max" }),
});

/** Plays a run, holds every result to promises 1 and 3, and calls `healthy` for each check that nothing disturbs. */
function play({ signMs, steps }, whenBusy, healthy) {
  const world = new World(signMs, whenBusy);
  const programs = [world.program(), world.program()];
  const handedOut = new Set();
  const ms = ({ signings, offsetMs }) => Math.max(0, Math.round(signings * world.signingMs) + offsetMs);
  for (const [index, { kind, program, fates, hiccups, at, pause }] of [
    ...steps,
    { ...steps[0], kind: "healthy" },
  ].entries()) {
    world.now += ms(pause);
    if (kind === "replug") world.replug();
    world.fates = kind === "healthy" ? [] : [...fates];
    world.hiccups = kind === "check" ? [...hiccups] : [];
    const boundMs = 3 * world.signingMs + 100 + world.busyForMs;
    const options = {
      healthy: { timeoutMs: boundMs },
      timeout: { timeoutMs: ms(at) + 1 },
      cancel: { stopAfterMs: ms(at) },
      failedWrite: { writeFails: true },
      kill: { stopAfterMs: ms(at) },
      unplug: { unplugAfterMs: ms(at) },
    }[kind];
    const asked = world.requests;
    const result = world.check(programs[program], `check-${index}`, options);
    if (kind === "kill") programs[program] = world.program();
    if (kind !== "unplug" && kind !== "failedWrite") expect(world.requests).toBeGreaterThan(asked);
    if (kind === "healthy") healthy(result);
    if (result instanceof Error) continue;
    expect(payloadOf(result).game).toBe(`check-${index}`);
    expect(handedOut.has(result.payload_b64)).toBe(false);
    handedOut.add(result.payload_b64);
  }
}

test("each check gets its own reply, and an undisturbed one gets it within three signing times and 100 ms", () => {
  const answered = (result) => expect(result).not.toBeInstanceOf(Error);
  fc.assert(
    fc.property(runs, (run) => play(run, "refuse", answered)),
    { numRuns: 3000 },
  );
});

test("a dongle that queues requests, and drops none, gives each check its own reply", () => {
  const steady = (fate) => fate !== "drop" && fate !== "stall";
  let answered = 0;
  fc.assert(
    fc.property(runs, ({ signMs, steps }) => {
      const run = { signMs, steps: steps.map((step) => ({ ...step, fates: step.fates.filter(steady) })) };
      play(run, "queue", (result) => {
        if (!(result instanceof Error)) answered++;
      });
    }),
    { numRuns: 1500 },
  );
  expect(answered).toBeGreaterThan(3000);
});

describe("with a dongle that signs in 150 ms", () => {
  let world: World;
  let program: object;
  beforeEach(() => {
    world = new World(150, "refuse");
    program = world.program();
  });
  const signingsFor = (options) => {
    const start = world.now;
    expect(payloadOf(world.check(program, "timed", options)).game).toBe("timed");
    return Math.round((world.now - start) / world.signingMs);
  };

  test("an unplug forgets what was owed", () => {
    expect(world.check(program, "a", { unplugAfterMs: 50 }).code).toBe("DISCONNECTED");
    expect(signingsFor()).toBe(1);
  });

  test("a cancelled check's reply, once it has come, costs nothing", () => {
    expect(world.check(program, "a", { stopAfterMs: 50 }).code).toBe("CANCELLED");
    world.now += 8000;
    expect(signingsFor()).toBe(1);
  });

  test("an error report settles its request", () => {
    world.fates = Array(4).fill(RATE_LIMIT);
    expect(world.check(program, "a")).toHaveProperty("sig_b64");
    for (let count = 0; count < 6; count++) expect(signingsFor({ timeoutMs: 1000 })).toBe(1);
  });

  test.each([1, 3, 50])("%d dropped requests cost one check three signing times, and the next nothing", (drops) => {
    world.fates = Array(drops).fill("drop");
    for (let count = 0; count < drops; count++) expect(world.check(program, "a").code).toBe("TIMEOUT");
    expect([signingsFor(), signingsFor()]).toEqual([3, 1]);
  });

  test("after one dropped request, time for two signatures is enough", () => {
    world.fates = ["drop"];
    world.check(program, "a");
    expect(signingsFor({ timeoutMs: 370 })).toBe(2);
    world.now += 200;
    expect(signingsFor()).toBe(1);
  });

  test("a request that is five minutes old is forgotten", () => {
    world.fates = ["drop"];
    world.check(program, "a");
    world.now += 300_000;
    expect(signingsFor()).toBe(1);
  });
});
