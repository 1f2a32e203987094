import { existsSync } from "node:fs";
import { join } from "node:path";
import jsonc from "jsonc-parser";
import { unity } from "../packages/unity.mjs";
import { editedFile } from "./saved-text.mjs";

const NAME = "com.sentinel-bridge.dongle";
const NOT_IGNORED = `# Git is often told to ignore *~, *.so or *.dll, and a checkout without these would not work.
!/*~/
!/Plugins/**
!/Sidecar~/**
`;

/**
 * @param {string} path
 * @returns {Buffer}
 */
function withDependency(path) {
  return editedFile(path, (text, eol) => {
    /** @type {import("jsonc-parser").ParseError[]} */
    const errors = [];
    const tree = jsonc.parseTree(text, errors, { allowTrailingComma: true });
    if (errors[0]) {
      const line = text.slice(0, errors[0].offset).split("\n").length;
      throw new Error(
        `${path} is not JSON: ${jsonc.printParseErrorCode(errors[0].error)} in line ${line}. Nothing was changed.`,
      );
    }
    const dependencies = tree && jsonc.findNodeAtLocation(tree, ["dependencies"]);
    if (tree?.type !== "object" || (dependencies && dependencies.type !== "object")) {
      throw new Error(`${path} must be a JSON object whose "dependencies" is an object. Nothing was changed.`);
    }
    const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
    const formattingOptions = { eol, insertSpaces: indent[0] === " ", tabSize: indent.length };
    // Unity keeps them in order.
    /** @type {(names: string[]) => number} */
    const getInsertionIndex = (names) => [...names, "~"].findIndex((name) => name > NAME);
    const edits = jsonc.modify(text, ["dependencies", NAME], `file:${NAME}`, { formattingOptions, getInsertionIndex });
    return jsonc.applyEdits(text, edits);
  });
}

/**
 * The package is embedded: a folder in Packages needs no registry, and no signature.
 * @param {string} project
 * @returns {import("../add.mjs").Plan | undefined} undefined if it is not a Unity project
 */
export function unityProject(project) {
  const manifest = join(project, "Packages/manifest.json");
  if (!existsSync(manifest) && !existsSync(join(project, "ProjectSettings/ProjectVersion.txt"))) return undefined;
  const folder = join(project, "Packages", NAME);
  const edits = new Map().set(join(folder, ".gitignore"), Buffer.from(NOT_IGNORED));
  // Where there is no manifest Unity writes its default one, and finds the folder by itself.
  if (existsSync(manifest)) edits.set(manifest, withDependency(manifest));
  return {
    kind: unity,
    folder,
    edits,
    nextSteps: [
      "Open the project in Unity, or restart Unity if it is open.",
      "In Project Settings > Sentinel Bridge, set the gate's URL to http://127.0.0.1:8080 and switch the simulator on.",
      "In a script: var verdict = await SentinelBridge.SentinelDongle.SignInAsync();",
    ],
  };
}
