// The web's globals that QuickJS lacks, as far as the bundle uses them. This must be loaded first.
import { native } from "./native";
import { TextDecoder, TextEncoder } from "./text";
import { clearTimeout, setTimeout } from "./timers";

class AbortSignal {
  aborted = false;
  readonly listeners = new Set<() => void>();

  addEventListener(_type: "abort", listener: () => void): void {
    this.listeners.add(listener);
  }

  removeEventListener(_type: "abort", listener: () => void): void {
    this.listeners.delete(listener);
  }
}

class AbortController {
  readonly signal = new AbortSignal();

  abort(): void {
    if (this.signal.aborted) return;
    this.signal.aborted = true;
    for (const listener of [...this.signal.listeners]) listener();
  }
}

const crypto = {
  getRandomValues<T extends ArrayBufferView>(array: T): T {
    native.fillRandom(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    return array;
  },
};

Object.assign(globalThis, { AbortController, TextDecoder, TextEncoder, clearTimeout, crypto, setTimeout });
