// Programs of every release meet in these folders.
import { homedir, tmpdir } from "node:os";
import { resolve } from "node:path";

const before = { ...process.env };
const { platform } = process;
afterEach(() => {
  process.env = { ...before };
  Object.defineProperty(process, "platform", { value: platform });
});

test.each([
  ["linux", {}, ".local/share/sentinel-bridge"],
  ["linux", { XDG_DATA_HOME: "/data/" }, "/data/sentinel-bridge"],
  ["darwin", {}, "Library/Application Support/sentinel-bridge"],
  ["win32", {}, "AppData/Local/sentinel-bridge/Data"],
  ["win32", { LOCALAPPDATA: "/local" }, "/local/sentinel-bridge/Data"],
])("the state folder on %s with %j is %s", (system, variables, expected) => {
  Object.assign(process.env, { SENTINEL_BRIDGE_HOME: "", XDG_DATA_HOME: "", LOCALAPPDATA: "" }, variables);
  Object.defineProperty(process, "platform", { value: system });
  jest.isolateModules(() => {
    expect(require("../../plugin/ts/storage/folders").homeFolder()).toBe(resolve(homedir(), expected));
  });
});

test("the temporary folder is Node's", () => {
  expect(resolve(require("../../plugin/ts/storage/folders").temporaryFolder())).toBe(resolve(tmpdir()));
});
