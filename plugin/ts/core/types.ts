/** A USB vendor and product id. */
export interface UsbId {
  vendorId: number;
  productId: number;
}

/** A dongle that is plugged in. Text that the device does not report is empty. */
export interface DeviceInfo extends UsbId {
  path: string;
  serialNumber: string;
  product: string;
  /** Only for a dongle that is listed more than once: the paths of its other vendor interfaces. */
  otherInterfaces?: string[];
}

/** A signed check, in the form that the Sentinel Network takes. It is good once. */
export interface DeviceCheckRequest {
  device_id: string;
  payload_b64: string;
  sig_b64: string;
  alg: string;
  publisher_id: string;
  game_id: string;
}

export interface CheckOptions {
  /** Aborting it fails the check with `CANCELLED`. */
  signal?: AbortSignal | undefined;
  /** The time for this check, retries included, from when it leaves the queue. */
  timeoutMs?: number | undefined;
}

export type FindingKind =
  | "ready"
  | "no_dongle"
  | "no_permission"
  | "in_use"
  | "missing_library"
  | "other_usb_id"
  | "flatpak"
  | "ambiguous"
  | "failed";

/** One thing that a diagnosis noticed. `fix` is empty when there is nothing to do. */
export interface Finding {
  kind: FindingKind;
  message: string;
  fix: string;
}

export interface Diagnosis {
  /** Whether the dongle that a check would use is known, and can be opened and locked. */
  ok: boolean;
  /** Never empty. The most useful finding comes first. */
  findings: Finding[];
}
