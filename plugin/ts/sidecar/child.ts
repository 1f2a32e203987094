// The host's side of the stdio protocol, for the demo, the tests and the benchmark. Engines use the native client.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { EventEmitter } from "node:events";
import { join } from "node:path";
import { SentinelError, type SentinelErrorCode, toSentinelError } from "../core/errors";
import { type AnyMessage, decodeFrame, encodeFrame, text } from "./codec";
import { FrameSplitter } from "./frame-splitter";
import { ErrorCode, FailureT, HelloT, Version, type WelcomeT } from "./generated/protocol";

export interface SidecarCommand {
  runtime?: string;
  /** What follows the runtime. Default: the bundle in this package. */
  args?: string[];
  env?: NodeJS.ProcessEnv;
}

interface Waiting {
  resolve(reply: AnyMessage): void;
  reject(error: SentinelError): void;
}

/** A sidecar process. Frames that answer no request are emitted as "event". */
export class SidecarChild extends EventEmitter<{ event: [message: AnyMessage] }> {
  readonly process: ChildProcessWithoutNullStreams;
  /** The exit code, or null after a signal. */
  readonly exited: Promise<number | null>;
  /** The id of the latest request. */
  lastId = 0;
  stderr = "";
  readonly #waiting = new Map<number, Waiting>();
  readonly #splitter = new FrameSplitter();
  #gone: SentinelError | undefined;

  constructor({ runtime = process.execPath, args, env = process.env }: SidecarCommand = {}) {
    super();
    this.process = spawn(runtime, args ?? [join(__dirname, "../../sidecar/sidecar.cjs")], { env, windowsHide: true });
    this.process.stdout.on("data", (chunk: Buffer) => this.#receive(chunk));
    this.process.stderr.setEncoding("utf8").on("data", (chunk: string) => this.#note(chunk));
    this.process.on("error", (error) => this.#note(error.message));
    // A write to a dead sidecar needs no report of its own: "close" fails the request.
    this.process.stdin.on("error", () => {});
    this.exited = new Promise((resolve) => {
      this.process.on("close", (code, signal) => {
        this.#failAll(
          new SentinelError("SIDECAR_UNAVAILABLE", `The sidecar ended (${signal ?? code}). ${this.stderr}`),
        );
        resolve(code);
      });
    });
  }

  hello(settings: Partial<HelloT> = {}): Promise<WelcomeT> {
    return this.request(Object.assign(new HelloT(Version.CURRENT), settings));
  }

  /** Resolves to the reply. A Failure rejects, as a `SentinelError`. */
  request<Reply extends AnyMessage>(message: AnyMessage): Promise<Reply> {
    const id = ++this.lastId;
    return new Promise<AnyMessage>((resolve, reject) => {
      if (this.#gone) throw this.#gone;
      this.process.stdin.write(encodeFrame(id, message));
      this.#waiting.set(id, { resolve, reject });
    }) as Promise<Reply>;
  }

  /** Closes the sidecar's stdin, which ends it. */
  close(): Promise<number | null> {
    this.process.stdin.end();
    return this.exited;
  }

  #receive(chunk: Buffer): void {
    try {
      for (const frame of this.#splitter.push(chunk)) {
        const { id, message } = decodeFrame(frame);
        if (message) this.#deliver(id, message);
      }
    } catch (error) {
      this.#failAll(toSentinelError(error));
      this.process.kill();
    }
  }

  #deliver(id: number, message: AnyMessage): void {
    const waiting = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (!waiting) this.emit("event", message);
    else if (message instanceof FailureT) {
      waiting.reject(new SentinelError(ErrorCode[message.code] as SentinelErrorCode, text(message.message)));
    } else waiting.resolve(message);
  }

  #note(output: string): void {
    this.stderr = (this.stderr + output).slice(-2000);
  }

  #failAll(error: SentinelError): void {
    this.#gone ??= error;
    for (const waiting of this.#waiting.values()) waiting.reject(this.#gone);
    this.#waiting.clear();
  }
}
