// Programs of every release meet in these folders, so the rules must not change.
import { platform } from "../platform";

const NAME = "sentinel-bridge";
const { files, variable, userFolder } = platform;

/** The folder for all stored state: `SENTINEL_BRIDGE_HOME`, or the system's usual per-user place. */
export function homeFolder(): string {
  // cmd.exe keeps the quotes of `set NAME="value"`, and the space before a following `&&`.
  const chosen = variable("SENTINEL_BRIDGE_HOME")
    ?.trim()
    .replace(/^"(.*)"$/, "$1");
  if (chosen) return files.path(chosen);
  switch (platform.system) {
    case "win32":
      return files.path(variable("LOCALAPPDATA") || files.path(userFolder(), "AppData", "Local"), NAME, "Data");
    case "darwin":
      return files.path(userFolder(), "Library", "Application Support", NAME);
    default:
      return files.path(variable("XDG_DATA_HOME") || files.path(userFolder(), ".local", "share"), NAME);
  }
}

/** The same as Node's `os.tmpdir`. */
export function temporaryFolder(): string {
  return platform.system === "win32"
    ? variable("TEMP") || variable("TMP") || `${variable("SystemRoot") || variable("windir")}\\temp`
    : variable("TMPDIR") || variable("TMP") || variable("TEMP") || "/tmp";
}
