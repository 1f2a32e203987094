// Released names. Add to fixtures/exports.json when you add a name; never take one out.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/processes";

const { exports: subpaths } = require("../../package.json");

/** Exported values, the members of exported classes, and exported types. */
function namesOf({ default: code, types }) {
  const members = (name, holder) =>
    Object.getOwnPropertyNames(holder)
      .filter((member) => !["length", "name", "prototype", "constructor"].includes(member))
      .map((member) => `${name}.${member}`);
  const values = Object.entries(require(join(ROOT, code))).flatMap(([name, value]) =>
    /^class/.test(String(value))
      ? [name, ...members(name, value), ...members(`${name}.prototype`, value.prototype)]
      : [name],
  );
  const declarations = readFileSync(join(ROOT, types), "utf8");
  const listed = [...declarations.matchAll(/export (?:type )?\{([^}]*)\}|export interface (\w+)/g)].flatMap(
    ([, list, one]) => (list ?? one).split(",").map((name) => name.replace("type ", "").trim()),
  );
  return [...new Set([...values, ...listed])].filter(Boolean).sort();
}

test("each subpath exports the pinned names", () => {
  const typed = Object.entries(subpaths).filter(([, target]) => target.types);
  const actual = Object.fromEntries(typed.map(([subpath, target]) => [subpath, namesOf(target)]));
  expect(actual).toEqual(require("../fixtures/exports.json"));
});
