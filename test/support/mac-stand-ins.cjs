// What a Mac would have built, with empty universal binaries in place of ours: enough to merge, export and sign.
//   node mac-stand-ins.cjs FOLDER   writes the three packages' archives, and a template for Godot's export
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { dirname, join } = require("node:path");
const { pack, stagingFolder } = require("../../scripts/lib/archives.mjs");
const { writeStamp } = require("../../scripts/packages/stamp.mjs");
const { version } = require("../../package.json");

const PAGE = 1 << 14;

function universal(...flags) {
  const file = Buffer.alloc(PAGE * 9);
  file.writeUInt32BE(0xcafebabe, 0);
  file.writeUInt32BE(2, 4);
  ["x86_64", "arm64"].forEach((processor, index) => {
    const output = join(stagingFolder(), "thin");
    const target = ["-target", `${processor}-apple-macos11`, "-nostdlib", "-fuse-ld=lld", "-Wl,-headerpad,0x200"];
    execFileSync("clang", [...target, ...flags, "-x", "c", "-", "-o", output], { input: "int main() { return 0; }" });
    const thin = fs.readFileSync(output);
    const offset = PAGE * (1 + 4 * index);
    [thin.readUInt32LE(4), thin.readUInt32LE(8), offset, thin.length, 14].forEach((value, field) => {
      file.writeUInt32BE(value, 8 + 20 * index + 4 * field);
    });
    thin.copy(file, offset);
  });
  return file;
}

function archive(name, files, stampIn) {
  const stage = stagingFolder();
  for (const [path, bytes] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(stage, path)), { recursive: true });
    fs.writeFileSync(join(stage, path), bytes, { mode: 0o755 });
  }
  if (stampIn) writeStamp(join(stage, stampIn));
  pack(stage, join(process.argv[2], name));
}

const [program, library] = [universal(), universal("-dynamiclib")];
fs.mkdirSync(process.argv[2], { recursive: true });
for (const [kind, extension, libraryPath, sidecar] of [
  [
    "godot",
    "zip",
    "addons/sentinel_bridge/bin/sentinel_bridge_godot.darwin-universal.dylib",
    "addons/sentinel_bridge/bin/sentinel-sidecar-darwin-universal",
  ],
  ["unity", "tgz", "package/Plugins/darwin-universal/libsentinel_bridge.dylib", "package/Sidecar~/darwin-universal"],
  [
    "c-sdk",
    "zip",
    `sentinel-bridge-c-sdk-${version}/lib/darwin-universal/libsentinel_bridge.dylib`,
    `sentinel-bridge-c-sdk-${version}/sidecar/darwin-universal`,
  ],
]) {
  const files = { [libraryPath]: library, [`${sidecar}/sentinel-sidecar`]: program, [`${sidecar}/LICENSES.txt`]: "-" };
  archive(`sentinel-bridge-${kind}-${version}.${extension}`, files, dirname(sidecar));
}
const plist = { CFBundleExecutable: "$binary", CFBundleIdentifier: "$bundle_identifier" };
archive("template.zip", {
  "macos_template.app/Contents/MacOS/godot_macos_release.universal": program,
  "macos_template.app/Contents/Info.plist": `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
${Object.entries(plist)
  .map(([key, value]) => `<key>${key}</key>\n<string>${value}</string>`)
  .join("\n")}
</dict>
</plist>
`,
});
