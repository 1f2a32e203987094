// The two ways to run a check flow against a link. Both release the lock however the check ends.
import type { CheckFlow, Step, StepResult } from "./check-flow";
import type { BlockingLink, DeviceLock, Link } from "./transport";
import type { DeviceCheckRequest } from "./types";

export function driveBlocking(flow: CheckFlow, link: BlockingLink): DeviceCheckRequest {
  const steps = flow.run();
  try {
    for (let result: StepResult; ; ) {
      const { done, value } = steps.next(result);
      if (done) return value;
      result = undefined;
      if (value.kind === "read") result = link.read(value.timeoutMs);
      else if (value.kind === "write") for (const report of value.reports) link.write(report);
      else result = lockStep(value, link.lock);
    }
  } finally {
    link.lock.release();
  }
}

/** `throwIfStopped` is called between steps, so a cancelled check never leaves half a request in the dongle. */
export async function driveAsync(flow: CheckFlow, link: Link, throwIfStopped: () => void): Promise<DeviceCheckRequest> {
  const steps = flow.run();
  try {
    for (let result: StepResult; ; ) {
      throwIfStopped();
      const { done, value } = steps.next(result);
      if (done) return value;
      result = undefined;
      if (value.kind === "read") result = await link.read(value.timeoutMs);
      else if (value.kind === "write") for (const report of value.reports) await link.write(report);
      else result = lockStep(value, link.lock);
    }
  } finally {
    link.lock.release();
  }
}

function lockStep(step: Extract<Step, { kind: "claim" | "record" }>, lock: DeviceLock): StepResult {
  if (step.kind === "claim") return lock.tryClaim();
  lock.record(step.backlog);
  return undefined;
}
