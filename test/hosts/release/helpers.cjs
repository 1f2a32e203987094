const { execFileSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { dirname, join } = require("node:path");

const { SCRATCH, PROJECT } = process.env;

/** Runs a script as npm does: in the checkout, and told where the command was typed. */
const script = (name, ...args) =>
  spawnSync("node", [`scripts/${name}.mjs`, ...args], {
    cwd: PROJECT,
    encoding: "utf8",
    env: { ...process.env, INIT_CWD: SCRATCH },
  });

const sh = (command, cwd = SCRATCH) => execFileSync("bash", ["-ec", command], { cwd, encoding: "utf8" });

function folderWith(files) {
  const folder = fs.mkdtempSync(join(SCRATCH, "my ゲーム "));
  for (const [path, bytes] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    fs.writeFileSync(join(folder, path), bytes);
  }
  return folder;
}

const read = (...path) => fs.readFileSync(join(...path), "utf8");

module.exports = { SCRATCH, PROJECT, MAC: "from a Mac", script, sh, folderWith, read };
