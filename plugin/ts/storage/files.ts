import { closeSync, fsyncSync, linkSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

/** The `errno` name of a failed system call, such as `ENOENT`. */
export function errnoOf(error: unknown): string | undefined {
  return (error as { code?: string } | null)?.code;
}

/** Writes an owner-only file that appears whole or not at all. If one is there already, that one stays. */
export function createPrivateFile(path: string, text: string): void {
  withDraft(path, text, (draft) => {
    try {
      // Unlike a rename, a link never replaces: of two programs that start at once, exactly one wins.
      linkSync(draft, path);
    } catch (error) {
      if (errnoOf(error) !== "EEXIST") createWithoutLinks(path, text);
    }
  });
}

/** Writes an owner-only file that replaces the present one in a single step. */
export function replacePrivateFile(path: string, text: string): void {
  withDraft(path, text, (draft) => renameSync(draft, path));
}

/** FAT and some network drives have no links. There the file is still never replaced, but is briefly empty. */
function createWithoutLinks(path: string, text: string): void {
  try {
    writeNew(path, text);
  } catch (error) {
    if (errnoOf(error) !== "EEXIST") throw error;
  }
}

function withDraft(path: string, text: string, publish: (draft: string) => void): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const draft = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  try {
    writeNew(draft, text);
    publish(draft);
  } finally {
    rmSync(draft, { force: true });
  }
}

function writeNew(path: string, text: string): void {
  const descriptor = openSync(path, "wx", 0o600);
  try {
    writeFileSync(descriptor, text);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
