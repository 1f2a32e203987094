import { platform } from "../platform";
import type { OpenMode } from "../platform/types";

const { files } = platform;

/** The `errno` name of a failed system call, such as `ENOENT`. */
export function errnoOf(error: unknown): string | undefined {
  return (error as { code?: string } | null)?.code;
}

/** Why this user may not read and write `path`, as an `errno` name; undefined if they may. */
export function accessErrno(path: string): string | undefined {
  return errnoOf(failureOf(() => files.checkAccess(path)));
}

/** The first `limit` bytes of a file. */
export function readStart(path: string, limit: number): Uint8Array {
  const bytes = new Uint8Array(limit);
  return withFile(path, "read", (descriptor) => bytes.subarray(0, files.read(descriptor, bytes)));
}

/** Makes the folder that `path` is in, and those above it. */
export function makeFolderFor(path: string): void {
  const folder = path.replace(platform.system === "win32" ? /[\\/]+[^\\/]*$/ : /\/+[^/]*$/, "");
  if (folder === "" || folder === path || accessErrno(folder) !== "ENOENT") return;
  makeFolderFor(folder);
  const failure = failureOf(() => files.makeFolder(folder));
  if (failure && errnoOf(failure) !== "EEXIST") throw failure;
}

/** Writes an owner-only file that appears whole or not at all. If one is there already, that one stays. */
export function createPrivateFile(path: string, text: string): void {
  withDraft(path, text, (draft) => {
    // Unlike a rename, a link never replaces: of two programs that start at once, exactly one wins.
    let failure = failureOf(() => files.link(draft, path));
    // FAT and some network drives have no links. There the file is still never replaced, but is briefly empty.
    if (failure && errnoOf(failure) !== "EEXIST") failure = failureOf(() => writeNew(path, text));
    if (failure && errnoOf(failure) !== "EEXIST") throw failure;
  });
}

/** Writes an owner-only file that replaces the present one in a single step. */
export function replacePrivateFile(path: string, text: string): void {
  withDraft(path, text, (draft) => files.rename(draft, path));
}

function withDraft(path: string, text: string, publish: (draft: string) => void): void {
  makeFolderFor(path);
  const draft = `${path}.${crypto.getRandomValues(new Uint32Array(2)).join("-")}.tmp`;
  try {
    writeNew(draft, text);
    publish(draft);
  } finally {
    failureOf(() => files.remove(draft));
  }
}

function writeNew(path: string, text: string): void {
  const bytes = new TextEncoder().encode(text);
  withFile(path, "create", (descriptor) => {
    if (files.write(descriptor, bytes) < bytes.length) throw new Error("the disk is full");
    files.flush(descriptor);
  });
}

function withFile<T>(path: string, mode: OpenMode, action: (descriptor: number) => T): T {
  const descriptor = files.open(path, mode);
  try {
    return action(descriptor);
  } finally {
    files.close(descriptor);
  }
}

function failureOf(action: () => void): unknown {
  try {
    action();
    return undefined;
  } catch (error) {
    return error;
  }
}
