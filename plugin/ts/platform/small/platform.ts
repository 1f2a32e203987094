import { sleep } from "../../core/sleep";
import type { Platform } from "../types";
import { smallHid } from "./hid";
import { native } from "./native";

export const smallPlatform: Platform = {
  system: native.system,
  files: { ...native.files, path: (...parts) => parts.join(native.system === "win32" ? "\\" : "/") },
  hid: smallHid,
  variable: native.variable,
  userFolder: native.userFolder,
  bindName(name) {
    try {
      const descriptor = native.bindName(name);
      return () => native.files.close(descriptor);
    } catch (error) {
      if ((error as { code?: string }).code === "EADDRINUSE") return undefined;
      throw error;
    }
  },
  nextTurn: () => sleep(0),
};
