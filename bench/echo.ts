import { spawn } from "node:child_process";

export const WARM_UP = 2000;
export const ROUND_TRIPS = 20_000;

/** Milliseconds for each of many round trips, one after another, leaving out the first ones. */
export async function timeEach(roundTrip: () => Promise<unknown>): Promise<number[]> {
  const samples: number[] = [];
  for (let count = 0; count < WARM_UP + ROUND_TRIPS; count++) {
    const start = performance.now();
    await roundTrip();
    samples.push(performance.now() - start);
  }
  return samples.slice(WARM_UP);
}

/** The floor for a check: 256 bytes to a Node child and back. */
export async function timePipeEcho(): Promise<number[]> {
  const echo = spawn(process.execPath, ["-e", 'process.stdin.on("data", (chunk) => process.stdout.write(chunk));']);
  const bytes = Buffer.alloc(256);
  const samples = await timeEach(
    () => new Promise((resolve) => echo.stdout.once("data", resolve) && echo.stdin.write(bytes)),
  );
  echo.stdin.end();
  return samples;
}
