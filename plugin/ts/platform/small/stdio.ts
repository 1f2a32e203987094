import type { Stdio } from "../types";
import { native } from "./native";

export function smallStdio(): Stdio {
  let unread = 0;
  let onFlushed: (() => void) | undefined;
  let onEnded: (() => void) | undefined;
  return {
    isTerminal: native.isTerminal(),
    listen(received, ended) {
      onEnded = ended;
      native.openStreams(
        (chunk) => (chunk ? received(chunk) : ended()),
        (ok, size) => {
          unread -= size;
          if (!ok) ended();
          if (unread === 0) onFlushed?.();
        },
      );
    },
    write(bytes) {
      try {
        unread += native.writeOutput(bytes);
      } catch {
        onEnded?.();
      }
      return unread;
    },
    flushed: () =>
      new Promise((resolve) => {
        onFlushed = resolve;
        if (unread === 0) resolve();
      }),
    complain: native.complain,
    parentId: native.parentId,
    exit: native.exit,
  };
}
