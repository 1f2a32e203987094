// The two ways to run a check flow against a link. Both release the lock however the check ends.
import type { CheckFlow, Step, StepResult } from "./check-flow";
import { NO_DEBT } from "./debt";
import { SentinelError } from "./errors";
import { sleep, sleepBlocking } from "./sleep";
import type { BlockingLink, DeviceLock, Link } from "./transport";
import type { DeviceCheckRequest } from "./types";

export function driveBlocking(
  flow: CheckFlow,
  link: BlockingLink,
  pause: (ms: number) => void = sleepBlocking,
): DeviceCheckRequest {
  const steps = flow.run();
  let step: Step | undefined;
  try {
    for (let result: StepResult; ; ) {
      const { done, value } = steps.next(result);
      if (done) return value;
      step = value;
      result = undefined;
      if (value.kind === "read") result = link.read(value.timeoutMs);
      else if (value.kind === "write") for (const report of value.reports) link.write(report);
      else if (value.kind === "sleep") pause(value.ms);
      else result = lockStep(value, link.lock);
    }
  } catch (error) {
    if (step?.kind === "read") forgetIfUnplugged(error, flow, link.lock);
    throw error;
  } finally {
    link.lock.release();
  }
}

/** `throwIfStopped` is called between steps, so a cancelled check never leaves half a request in the dongle. */
export async function driveAsync(flow: CheckFlow, link: Link, throwIfStopped: () => void): Promise<DeviceCheckRequest> {
  const steps = flow.run();
  let step: Step | undefined;
  try {
    for (let result: StepResult; ; ) {
      throwIfStopped();
      const { done, value } = steps.next(result);
      if (done) return value;
      step = value;
      result = undefined;
      if (value.kind === "read") result = await link.read(value.timeoutMs);
      else if (value.kind === "write") for (const report of value.reports) await link.write(report);
      else if (value.kind === "sleep") await sleep(value.ms);
      else result = lockStep(value, link.lock);
    }
  } catch (error) {
    if (step?.kind === "read") forgetIfUnplugged(error, flow, link.lock);
    throw error;
  } finally {
    link.lock.release();
  }
}

function lockStep(step: Extract<Step, { kind: "claim" | "record" }>, lock: DeviceLock): StepResult {
  if (step.kind === "claim") return lock.tryClaim();
  lock.record(step.debt);
  return undefined;
}

/**
 * Only a failed read shows an unplug: a write also fails on a dongle that is slow to take it.
 * Another program's debt is kept, since this link may have died before that program asked the replugged dongle.
 */
function forgetIfUnplugged(error: unknown, flow: CheckFlow, lock: DeviceLock): void {
  if (flow.ownDebt && error instanceof SentinelError && error.code === "DISCONNECTED") lock.record(NO_DEBT);
}
