import { existsSync } from "node:fs";
import { join } from "node:path";
import { godot } from "../packages/godot.mjs";
import { editedFile } from "./saved-text.mjs";

const PLUGIN = '"res://addons/sentinel_bridge/plugin.cfg"';
const EXTENSION = "res://addons/sentinel_bridge/sentinel_bridge.gdextension";

/**
 * The same text with what is in strings and comments blanked, since a string may span lines that look like settings.
 * @param {string} text
 * @returns {string}
 */
function structureOf(text) {
  return text.replace(/"(?:[^"\\]|\\.)*"|;[^\r\n]*/gs, (part) =>
    part[0] === ";" ? " ".repeat(part.length) : `"${"_".repeat(part.length - 2)}"`,
  );
}

/**
 * @param {string} path
 * @returns {Buffer}
 */
function withPlugin(path) {
  return editedFile(path, (text, eol) => {
    const structure = structureOf(text);
    if (Number(/^\s*config_version\s*=\s*(\d+)/m.exec(structure)?.[1]) < 5) {
      throw new Error(`${path} is of Godot 3 or earlier. The addon needs Godot 4.2 or later.`);
    }
    const setting = `enabled=PackedStringArray(${PLUGIN})`;
    /** @type {(at: number, addition: string) => string} */
    const insert = (at, addition) => text.slice(0, at) + addition + text.slice(at);
    // A merge can leave a section twice, and the last value counts.
    const sections = [
      ...structure.matchAll(/(^[ \t]*\[[ \t]*editor_plugins[ \t]*\][ \t]*)(.*?)(?=^[ \t]*\[[\w/]+\]|$(?!.))/gms),
    ];
    const section = sections.findLast(([, , body = ""]) => /^\s*enabled\s*=/m.test(body)) ?? sections[0];
    if (!section)
      return `${text}${/[\r\n]$|^$/.test(text) ? "" : eol}${eol}[editor_plugins]${eol}${eol}${setting}${eol}`;

    const key = [...section[0].matchAll(/^[ \t]*enabled\s*=\s*/gm)].at(-1);
    if (!key) return insert(section.index + (section[1] ?? "").length, eol + eol + setting);
    const start = section.index + key.index + key[0].length;
    const list = /^(?:PackedStringArray\s*\(|\[)(?:\s*(?:"_*"|,))*(?=\s*[)\]])/.exec(structure.slice(start))?.[0];
    if (!list)
      throw new Error(`In ${path}, "enabled" under [editor_plugins] is not a list of plugins. Nothing was changed.`);
    if (text.slice(start, start + list.length).includes(PLUGIN)) return text;
    return insert(start + list.length, (list.endsWith('"') ? ", " : "") + PLUGIN);
  });
}

/**
 * Godot crashes as it exits from the run in which it first finds an extension, unless that is listed already.
 * @param {string} path
 * @returns {Buffer}
 */
function withExtension(path) {
  if (!existsSync(path)) return Buffer.from(`${EXTENSION}\n`);
  return editedFile(path, (text, eol) => (text.includes(EXTENSION) ? text : EXTENSION + eol + text));
}

/**
 * @param {string} project
 * @returns {import("../add.mjs").Plan | undefined} undefined if it is not a Godot project
 */
export function godotProject(project) {
  const settings = join(project, "project.godot");
  if (!existsSync(settings)) return undefined;
  const extensions = join(project, ".godot/extension_list.cfg");
  return {
    kind: godot,
    folder: join(project, godot.inArchive),
    edits: new Map([
      [settings, withPlugin(settings)],
      [extensions, withExtension(extensions)],
    ]),
    nextSteps: [
      "Open the project in Godot, or restart Godot if it is open.",
      "Add a SentinelDongle node, set its gate_url to http://127.0.0.1:8080 and tick simulate.",
      "In a script: var session: SentinelSession = await $SentinelDongle.sign_in()",
    ],
  };
}
