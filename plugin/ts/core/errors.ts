/** The error bytes that a dongle sends, by name. */
export const DONGLE_ERRORS = Object.freeze({
  BUSY: 0x01,
  BAD_STATE: 0x10,
  PAYLOAD_TOO_LARGE: 0x11,
  RATE_LIMIT: 0x30,
  ATECC_FAIL: 0x40,
  PROVISION_DENIED: 0xe0,
  UNKNOWN_CMD: 0xff,
});

export type DongleErrorCode = keyof typeof DONGLE_ERRORS;

/** For each code, whether the same call may succeed later with nothing changed. */
const RETRYABLE = {
  BUSY: true,
  BAD_STATE: true,
  PAYLOAD_TOO_LARGE: false,
  RATE_LIMIT: true,
  ATECC_FAIL: true,
  PROVISION_DENIED: false,
  UNKNOWN_CMD: false,
  NO_DEVICE: false,
  PERMISSION_DENIED: false,
  DEVICE_IN_USE: true,
  DISCONNECTED: true,
  TIMEOUT: true,
  CANCELLED: false,
  PROTOCOL_ERROR: true,
  DEVICE_ERROR: false,
  INVALID_ARGUMENT: false,
  QUEUE_FULL: true,
  HID_UNAVAILABLE: false,
  SIDECAR_UNAVAILABLE: false,
  VERSION_MISMATCH: false,
};

export type SentinelErrorCode = keyof typeof RETRYABLE;

/** Every code. They are the same in each language that sentinel-bridge serves. */
export const ERROR_CODES = Object.freeze(Object.keys(RETRYABLE)) as readonly SentinelErrorCode[];

/** Every failure of a check. The message gives the cause and the remedy. */
export class SentinelError extends Error {
  override readonly name: string = "SentinelError";
  readonly code: SentinelErrorCode;
  /** Whether the same call may succeed later with nothing changed. */
  readonly retryable: boolean;
  /** The byte that the dongle sent, when the error is its answer. */
  readonly errorByte: number | undefined;

  constructor(code: SentinelErrorCode, message: string, details: { cause?: unknown; errorByte?: number } = {}) {
    super(message, details);
    this.code = code;
    this.retryable = RETRYABLE[code];
    this.errorByte = details.errorByte;
  }
}

export class TimeoutError extends SentinelError {
  override readonly name: string = "TimeoutError";

  constructor(message: string) {
    super("TIMEOUT", message);
  }
}

/** A system call has not returned. Nothing but the end of the process cures that. */
export class StuckError extends SentinelError {
  constructor() {
    super("HID_UNAVAILABLE", "A USB call has not returned, and holds up every check. Restart the program.");
  }
}

const DONGLE_MESSAGES: Record<DongleErrorCode, string> = {
  BUSY: "The dongle is still busy with an earlier request. Try again in a moment.",
  BAD_STATE: "The dongle did not expect a request in its present state. Try again, or replug it.",
  PAYLOAD_TOO_LARGE: "The request does not fit the dongle's buffer. Use shorter publisher and game ids.",
  RATE_LIMIT: "The dongle has had too many requests. Wait a few seconds and try again.",
  ATECC_FAIL: "The dongle's secure element failed to sign. Replug it; if that does not help, it may be faulty.",
  PROVISION_DENIED: "The dongle is not provisioned for this publisher. Check the publisher id.",
  UNKNOWN_CMD: "The device does not know the signing command. Check that it is a SentinelID dongle.",
};

/** The error for a byte in a dongle's error report. */
export function dongleError(errorByte: number): SentinelError {
  const code = (Object.keys(DONGLE_ERRORS) as DongleErrorCode[]).find((name) => DONGLE_ERRORS[name] === errorByte);
  if (code) return new SentinelError(code, DONGLE_MESSAGES[code], { errorByte });
  const hex = errorByte.toString(16).padStart(2, "0");
  return new SentinelError(
    "DEVICE_ERROR",
    `The dongle answered with the unknown error 0x${hex}. Replug it; if that does not help, give the vendor this number.`,
    { errorByte },
  );
}

export function damagedReply(cause: string): SentinelError {
  return new SentinelError(
    "PROTOCOL_ERROR",
    `The dongle's reply is unusable: ${cause}. Try again; if it keeps happening, try another USB port.`,
  );
}

export function invalidArgument(message: string): SentinelError {
  return new SentinelError("INVALID_ARGUMENT", message);
}

export function messageOf(error: unknown): string {
  return String((error as { message?: unknown } | null)?.message ?? error);
}

/** Gives an unforeseen failure a code, so that callers only ever meet `SentinelError`. */
export function toSentinelError(error: unknown): SentinelError {
  if (error instanceof SentinelError) return error;
  return new SentinelError("DEVICE_ERROR", `Unexpected failure: ${messageOf(error)}`, { cause: error });
}
