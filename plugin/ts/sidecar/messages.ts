// The core's values as protocol messages.
import { type SentinelError, toSentinelError } from "../core/errors";
import type { DeviceCheckRequest, DeviceInfo, Diagnosis } from "../core/types";
import { CheckResultT, DeviceT, DiagnosisT, ErrorCode, FailureT, FindingT } from "./generated/protocol";

export function checkResult(check: DeviceCheckRequest): CheckResultT {
  const { device_id, payload_b64, sig_b64, alg, publisher_id, game_id } = check;
  return new CheckResultT(device_id, payload_b64, sig_b64, alg, publisher_id, game_id, JSON.stringify(check));
}

export function device({ path, vendorId, productId, serialNumber, product }: DeviceInfo): DeviceT {
  return new DeviceT(path, vendorId, productId, serialNumber, product);
}

export function diagnosis({ ok, findings }: Diagnosis): DiagnosisT {
  return new DiagnosisT(
    ok,
    findings.map(({ kind, message, fix }) => new FindingT(kind, message, fix)),
  );
}

/** A message can quote a host's setting, which may itself be nearly as long as a frame. */
const MAX_MESSAGE_LENGTH = 4096;

export function failure(thrown: unknown): FailureT {
  const { code, message, retryable, errorByte }: SentinelError = toSentinelError(thrown);
  return new FailureT(ErrorCode[code], message.slice(0, MAX_MESSAGE_LENGTH), retryable, errorByte ?? 0);
}
