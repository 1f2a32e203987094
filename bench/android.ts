// verifyAndroidKey beside the least that node:crypto must do. docs/benchmarks.md gives the method.
import { X509Certificate } from "node:crypto";
import { verifyAndroidKey } from "../plugin/ts/server";
import { APP, attested, NOW } from "../test/support/android-chains";
import { figure, heading, median } from "./report";

const RUNS = 2000;
const options = { ...APP, challenge: Buffer.from("challenge"), now: NOW };

/** The median milliseconds of each action. They take turns. */
async function time(...actions: (() => Promise<boolean> | boolean)[]): Promise<number[]> {
  const samples = actions.map((): number[] => []);
  for (let count = 0; count < RUNS; count++) {
    for (const [index, action] of actions.entries()) {
      const start = performance.now();
      if (!(await action())) throw new Error(`Action ${index} gave the wrong result.`);
      samples[index]?.push(performance.now() - start);
    }
  }
  return samples.map(median);
}

function bare(chain: Buffer[]): boolean {
  const parsed = chain.map((der) => new X509Certificate(der));
  return parsed.slice(1).every((issuer, index) => parsed[index]?.verify(issuer.publicKey));
}

async function main(): Promise<void> {
  heading(`Android key attestation on Node ${process.version}`);
  const { chain } = attested({ remote: true });
  const passes = async (posted: (Buffer | string)[]): Promise<boolean> => (await verifyAndroidKey(posted, options)).ok;
  const [floor = 0, whole = 0] = await time(
    () => bare(chain),
    () => passes(chain),
  );
  figure("parsing five certificates, and four signatures", floor, "ms");
  figure("verifyAndroidKey ÷ that", whole / floor, "×", 1.5);
  const [long, large] = [Array(1000).fill(chain[0]), ["A".repeat(5e6)]];
  const refusals = await time(
    async () => !(await passes(long)),
    async () => !(await passes(large)),
  );
  figure("refusing a chain past the limits", Math.max(...refusals), "ms", 1);
}

void main();
