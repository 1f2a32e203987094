/** What goes to a gate as `proof`. */
export type SimulatedProof =
  { kind: "android-key"; chain: string[]; pseudonym: string } | { kind: "quest"; token: string };

const STATES = ["sound", "rooted", "emulated", "repackaged", "banned"];

export const SIMULATED_DEVICES: string[] = [
  ...[...STATES, "revoked"].map((state) => `android-${state}`),
  ...STATES.map((state) => `quest-${state}`),
];
