import fc from "fast-check";
import { SentinelError, TimeoutError } from "../../plugin/ts";
import { Rig } from "../support/virtual-time";
import { answer, errorReport, payloadOf, replyReports, report, START } from "../support/wire.cjs";

const prompt = (rig, request, number) => rig.answer(request, number, 80);

/** Answers the first `count` requests with an error byte. */
function failing(byte, count = Number.POSITIVE_INFINITY) {
  return new Rig((rig, request, number) =>
    number <= count ? rig.send([errorReport(byte)]) : prompt(rig, request, number),
  );
}

test("a check is the dongle's four fields and the caller's two ids", () => {
  const rig = new Rig(prompt);
  expect(rig.check()).toEqual({
    ...answer({ game_id: "game" }, 1),
    alg: "ES256",
    publisher_id: "pub",
    game_id: "game",
  });
  expect(rig.held).toBe(false);
});

test("a sound dongle is asked once for each check, with no waiting", () => {
  const rig = new Rig(prompt);
  for (let count = 0; count < 3; count++) rig.check();
  expect(rig.sentAt).toEqual([0, 80, 160]);
});

describe("dongle errors", () => {
  test.each([
    [0x11, "PAYLOAD_TOO_LARGE", 1, false],
    [0xe0, "PROVISION_DENIED", 1, false],
    [0xff, "UNKNOWN_CMD", 1, false],
    [0x77, "DEVICE_ERROR", 1, false],
    [0x10, "BAD_STATE", 2, true],
    [0x40, "ATECC_FAIL", 2, true],
  ])("byte %d is %s after %d requests", (errorByte, code, requests, retryable) => {
    const rig = failing(errorByte);
    expect(rig.check()).toMatchObject({ code, retryable, errorByte });
    expect(rig.sentAt).toHaveLength(requests);
    expect(rig.held).toBe(false);
  });

  test.each([
    [0x01, 5],
    [0x30, 3],
    [0x10, 1],
    [0x40, 1],
  ])("byte %d is overcome after %d refusals", (byte, count) => {
    expect(payloadOf(failing(byte, count).check()).number).toBe(count + 1);
  });

  test("RATE_LIMIT backs off, and is itself the error when time runs out", () => {
    const rig = failing(0x30);
    expect(rig.check()).toMatchObject({ code: "RATE_LIMIT", retryable: true });
    expect(rig.sentAt).toEqual([0, 100, 300, 700, 1500, 3100, 4700]);
  });

  test("an error that answers nothing does not cut a pause short", () => {
    const rig = new Rig((self, request, number) => {
      if (number > 1) return prompt(self, request, number);
      for (const afterMs of [0, 5]) self.send([errorReport(0x30)], afterMs);
    });
    rig.check();
    expect(rig.sentAt).toEqual([0, 100]);
  });

  test("BUSY is retried for as long as the deadline allows", () => {
    const rig = failing(0x01);
    expect(rig.check().code).toBe("BUSY");
    expect(rig.now).toBeGreaterThan(4500);
    expect(rig.now).toBeLessThan(5000);
  });
});

describe("one deadline", () => {
  test("ends a silent check", () => {
    const rig = new Rig(() => {});
    expect(rig.check()).toBeInstanceOf(TimeoutError);
    expect(rig.now).toBe(5000);
  });

  test("covers retries", () => {
    const rig = new Rig((self, _, number) => number < 3 && self.send([errorReport(0x01)], 2000));
    expect(rig.check().code).toBe("TIMEOUT");
    expect(rig.now).toBe(5000);
  });

  test("is not renewed by each report", () => {
    const rig = new Rig((self, request) => {
      for (const [index, one] of replyReports(answer(request, 1)).entries()) self.send([one], index * 2000);
    });
    expect(rig.check().code).toBe("TIMEOUT");
    expect(rig.now).toBe(5000);
  });

  test.each([
    ["another command's reports", () => Buffer.alloc(64, 9)],
    ["starts of replies", () => report(START, 0, [123])],
    ["errors", () => errorReport(0x01)],
  ])("ends a check on a device that sends endless %s", (_, chatter) => {
    const rig = Object.assign(new Rig(() => {}), { chatter });
    expect(rig.check().code).toBe("TIMEOUT");
    expect(rig.now).toBe(5000);
  });

  test("covers the wait for another program's lock", () => {
    const rig = Object.assign(new Rig(prompt), { lockedUntil: 6000 });
    expect(rig.check().code).toBe("DEVICE_IN_USE");
    expect(rig.sentAt).toEqual([]);
    expect(payloadOf(rig.check()).number).toBe(1);
  });
});

describe("a reply to another request is never returned", () => {
  test("when it was waiting before the check began", () => {
    const rig = new Rig(prompt);
    rig.answer({ game_id: "stale" }, 9);
    expect(payloadOf(rig.check()).game).toBe("game");
  });

  test("when it had begun to arrive", () => {
    const rig = new Rig(prompt);
    const [head, ...tail] = replyReports(answer({ game_id: "stale" }, 9));
    rig.send([head]);
    rig.send(tail, 10);
    expect(payloadOf(rig.check()).game).toBe("game");
  });

  test("when it is a little late", () => {
    const rig = new Rig((self, request, number) => self.answer(request, number, 300));
    expect(rig.check("first", 100).code).toBe("TIMEOUT");
    expect(payloadOf(rig.check("second")).game).toBe("second");
  });

  test("when it comes after the next request has gone out", () => {
    const rig = new Rig((self, request, number) => self.answer(request, number, Math.max(0, 7000 - self.now) + 80));
    expect(rig.check("first").code).toBe("TIMEOUT");
    expect(payloadOf(rig.check("second")).game).toBe("second");
    expect(payloadOf(rig.check("third")).game).toBe("third");
  });

  test("when it is a late refusal", () => {
    const rig = new Rig((self, request, number) =>
      number === 1 ? self.send([errorReport(0xe0)], 5010) : prompt(self, request, number),
    );
    expect(rig.check("first").code).toBe("TIMEOUT");
    expect(payloadOf(rig.check("second")).game).toBe("second");
  });

  test("when the dongle sends it a second time", () => {
    const rig = new Rig((self, request, number) => {
      if (number === 2) self.answer({ game_id: "first" }, 1);
      prompt(self, request, number);
    });
    rig.check("first");
    expect(payloadOf(rig.check("second")).game).toBe("second");
  });

  test("when the dongle has only that one to give", () => {
    const rig = new Rig((self, request) => prompt(self, request, 1));
    rig.check();
    expect(rig.check()).toMatchObject({ code: "PROTOCOL_ERROR", message: expect.stringContaining("repeats") });
  });

  test("whatever the order of time-outs, pauses, and dropped, damaged, repeated and refused replies", () => {
    const fate = fc.constantFrom("answer", "answer", "answer", "drop", "gap", "twice", "error");
    const call = fc.record({
      timeoutMs: fc.constantFrom(30, 150, 700, 5000),
      pauseMs: fc.constantFrom(0, 0, 40, 2000),
    });
    const world = fc.record({
      paceMs: fc.constantFrom(1, 60, 400, 1500),
      saysBusy: fc.boolean(),
      firstStalls: fc.boolean(),
      fates: fc.array(fate, { minLength: 30, maxLength: 30 }),
      calls: fc.array(call, { minLength: 2, maxLength: 7 }),
    });
    let succeeded = 0;
    fc.assert(
      fc.property(world, ({ paceMs, saysBusy, firstStalls, fates, calls }) => {
        let freeAt = 0;
        const rig = new Rig((self, request, number) => {
          const outcome = fates[number % fates.length];
          if (saysBusy && self.now < freeAt) return self.send([errorReport(0x01)]);
          // Two drops in a row, behind a queue of late replies, are past the rule: see docs/dongle-protocol.md.
          const alsoBefore = fates[(number - 1) % fates.length] === "drop";
          if (outcome === "drop" && (saysBusy || !alsoBefore)) return;
          const stallMs = firstStalls && number === 1 ? 7000 : 0;
          freeAt = Math.max(freeAt, self.now) + paceMs + stallMs;
          const whole = replyReports(answer(request, number));
          const reports = { gap: whole.toSpliced(1, 1), twice: [...whole, ...whole], error: [errorReport(0x40)] };
          self.send(reports[outcome] ?? whole, freeAt - self.now);
        });
        for (const [index, { timeoutMs, pauseMs }] of calls.entries()) {
          rig.now += pauseMs;
          const start = rig.now;
          const result = rig.check(`call-${index}`, timeoutMs);
          expect(rig.now - start).toBeLessThanOrEqual(timeoutMs + 1);
          if (result instanceof SentinelError) continue;
          expect(payloadOf(result).game).toBe(`call-${index}`);
          succeeded++;
        }
      }),
      { numRuns: 3000 },
    );
    expect(succeeded).toBeGreaterThan(2000);
  });
});

test("a time-out too short to settle a dropped request says so", () => {
  const rig = new Rig((self, request, number) => number > 1 && prompt(self, request, number));
  rig.check();
  expect(rig.check("game", 100)).toMatchObject({ code: "TIMEOUT", message: expect.stringContaining("three signing") });
});
