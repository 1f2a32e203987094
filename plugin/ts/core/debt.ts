/** The answers that a dongle may still owe. One check leaves this to the next, in this program or another. */
export interface Debt {
  /** Requests sent, less answers heard. A request that the dongle dropped stays in it, so it may be too high. */
  answers: number;
  /** If the dongle keeps quiet until then, it owes nothing. On the flow's clock. */
  until: number;
}

export const NO_DEBT: Readonly<Debt> = Object.freeze({ answers: 0, until: 0 });

/** With nothing else to go by, a request this old is taken as dropped. */
export const FORGET_AFTER_MS = 5 * 60_000;
