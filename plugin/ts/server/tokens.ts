// Session tokens: JWTs under HS256. The only file that imports jose.
import { webcrypto } from "node:crypto";
import { jwtVerify, SignJWT } from "jose";
import { invalidArgument } from "../core/errors";
import type { Findings } from "./verdict";

const ISSUER = "sentinel-bridge";
const SHORTEST_SECRET_BYTES = 32;

export class SessionTokens {
  readonly #key: Promise<webcrypto.CryptoKey>;
  readonly #audience: string;

  constructor(secret: string | Uint8Array, gameId: string) {
    // Trimmed, so that one server reading it from a file with a line end agrees with another that does not.
    const bytes = typeof secret === "string" ? Buffer.from(secret.trim()) : secret;
    if (!ArrayBuffer.isView(bytes) || bytes.length < SHORTEST_SECRET_BYTES) {
      throw invalidArgument(
        `tokenSecret needs at least ${SHORTEST_SECRET_BYTES} random bytes: openssl rand -base64 32`,
      );
    }
    const algorithm = { name: "HMAC", hash: "SHA-256" };
    this.#key = webcrypto.subtle.importKey("raw", Buffer.from(bytes), algorithm, false, ["sign", "verify"]);
    this.#audience = gameId;
  }

  async issue(findings: Findings, now: number, lifetimeSeconds: number): Promise<string> {
    const iat = Math.floor(now / 1000);
    return new SignJWT({ iss: ISSUER, aud: this.#audience, iat, exp: iat + lifetimeSeconds, findings })
      .setProtectedHeader({ alg: "HS256" })
      .sign(await this.#key);
  }

  /** Undefined for anything but an unexpired token of this gate. */
  async read(token: string, now: number): Promise<Findings | undefined> {
    const expected = { algorithms: ["HS256"], issuer: ISSUER, audience: this.#audience, currentDate: new Date(now) };
    const verified = await jwtVerify<{ findings?: Findings }>(token, await this.#key, expected).catch(() => undefined);
    return verified?.payload.findings;
  }
}
