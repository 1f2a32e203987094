// sentinel-bridge
export { type DongleErrorCode, ERROR_CODES, SentinelError, type SentinelErrorCode, TimeoutError } from "./core/errors";
export { LIMITS } from "./core/limits";
export type { SelectionOptions } from "./core/selection";
export type { SimulatorControls } from "./core/simulator-controls";
export type {
  CheckOptions,
  DeviceCheckRequest,
  DeviceInfo,
  Diagnosis,
  Finding,
  FindingKind,
  UsbId,
} from "./core/types";
export { SentinelDevice } from "./device/blocking-device";
export { SentinelClient, type SentinelClientEvents } from "./device/client";
export type { SentinelClientOptions } from "./device/dongle-client";
export { SignInError } from "./sign-in/reasons";
export { type Session, type SignInOptions, signIn, type TicketOptions } from "./sign-in/sign-in";
