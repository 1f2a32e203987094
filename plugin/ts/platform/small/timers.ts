// Timers, on the runtime's one alarm.
import { native } from "./native";

interface Timer {
  at: number;
  run(): void;
}

/** Only a handful are ever pending. In the order in which they were set. */
const pending = new Set<Timer>();
let alarmAt = Number.POSITIVE_INFINITY;

export function setTimeout(run: () => void, ms: number = 0): Timer {
  const timer = { at: performance.now() + ms, run };
  pending.add(timer);
  if (timer.at < alarmAt) setAlarm(timer.at);
  return timer;
}

/** The alarm stays set: ringing once for nothing is cheaper than moving it for every check. */
export function clearTimeout(timer: Timer): void {
  pending.delete(timer);
}

function setAlarm(at: number): void {
  alarmAt = at;
  native.setAlarm(Math.max(0, Math.ceil(at - performance.now())), ring);
}

/** Runs one timer at a time, so that promises settle in between. */
function ring(): void {
  const due = earliest();
  const ready = due !== undefined && due.at <= performance.now() && pending.delete(due);
  alarmAt = Number.POSITIVE_INFINITY;
  const next = ready ? earliest() : due;
  if (next) setAlarm(next.at);
  if (ready) due.run();
}

function earliest(): Timer | undefined {
  let first: Timer | undefined;
  for (const timer of pending) if (!first || timer.at < first.at) first = timer;
  return first;
}
