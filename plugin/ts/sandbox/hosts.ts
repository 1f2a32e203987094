// Where the sandbox listens, and under which names its dashboard may be reached.
import { isIP } from "node:net";
import { cleanText } from "../core/arguments";
import { invalidArgument } from "../core/errors";
import type { SandboxOptions } from "./options";
import { Refusal } from "./refusal";

const LOOPBACK = ["127.0.0.1", "localhost", "[::1]"];

export class Hosts {
  /** To listen on. */
  readonly address: string;
  /** For a URL on this computer. */
  readonly localName: string;
  readonly #allowed: { url: URL; isWhole: boolean }[];

  constructor({ host, allowedHosts = [] }: SandboxOptions) {
    this.address = (cleanText("host", host) ?? "127.0.0.1").toLowerCase().replace(/^\[(.*)\]$/, "$1");
    const name = isIP(this.address) === 6 ? `[${this.address}]` : this.address;
    this.localName = ["0.0.0.0", "[::]"].includes(name) ? "127.0.0.1" : name;
    const typed = [allowedHosts].flat().flatMap((list) => String(list).split(/[\s,]+/));
    this.#allowed = typed.filter((text) => text !== "").map(parseAllowed);
  }

  /**
   * Any web page can send requests to this port, and by rebinding its own name can read the replies too. It cannot
   * pose as an address or as localhost, so those pass at any port, as when one is forwarded.
   */
  refuseOtherSites(host = "", origin?: string): void {
    const name = urlOf(`http://${host}`)?.hostname ?? "";
    const isAddress = !LOOPBACK.includes(this.address) && isIP(name.replace(/^\[|\]$/g, "")) !== 0;
    if (!isAddress && ![...LOOPBACK, this.localName].includes(name) && !this.#isAllowed(name)) {
      throw new Refusal(403, "foreign_host", "Open the URL that was printed, or allow this name with --allowed-host.");
    }
    if (origin === undefined) return;
    // A proxy may pass on its target's name as the host.
    const from = urlOf(origin);
    if (from?.host !== host.toLowerCase() && !this.#isAllowed(from?.hostname)) {
      throw new Refusal(403, "foreign_origin", "Other sites may not use the dashboard. See --allowed-host.");
    }
  }

  /** The origin for a link that is sent to someone else by a page at `origin`, and whether only this computer can open it. */
  shared(origin: string, port: number): { origin: string; isLocal: boolean } {
    const [first] = this.#allowed;
    const name = urlOf(origin)?.hostname ?? "";
    if (!first || this.#isAllowed(name)) return { origin, isLocal: isLoopback(name) };
    if (first.isWhole) return { origin: first.url.origin, isLocal: false };
    return { origin: `${first.url.origin}:${port}`, isLocal: isLoopback(this.address) };
  }

  #isAllowed(name: string | undefined): boolean {
    return this.#allowed.some(({ url }) => url.hostname === name);
  }
}

function parseAllowed(text: string): { url: URL; isWhole: boolean } {
  const url = urlOf(text.includes("://") ? text : `http://${text}`);
  if (url && /^https?:$/.test(url.protocol) && !text.includes("*"))
    return { url, isWhole: /:\/\/|:\d+\/?$/.test(text) };
  throw invalidArgument(
    "An allowed host must be a name such as sandbox.example.com, or its URL. There are no wildcards.",
  );
}

function isLoopback(name: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(name);
}

function urlOf(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}
