const assert = require("node:assert/strict");
const fs = require("node:fs");
const { join } = require("node:path");
const { test } = require("node:test");
const { version } = require("../../../package.json");
const { MAC, PROJECT, SCRATCH, read, script, sh } = require("./helpers.cjs");

const out = join(PROJECT, "dist/release");
const [godot, unity, sdk] = [`godot-${version}.zip`, `unity-${version}.tgz`, `c-sdk-${version}.zip`].map(
  (name) => `sentinel-bridge-${name}`,
);
const listing = (name) => sh(`cmake -E tar tf ${name}`, out);

function release(...args) {
  const result = script("package-release", ...args);
  assert.equal(result.status, 0, result.stderr);
  return result.stderr;
}

test("it writes each package with a README and licences, and their checksums", () => {
  assert.match(release("--runtime", "small"), /darwin-universal +MISSING/);
  const npm = `sentinel-bridge-${version}.tgz`;
  assert.equal(sh("sha256sum -c SHA256SUMS", out), [npm, sdk, godot, unity].map((name) => `${name}: OK\n`).join(""));
  for (const name of [npm, sdk, godot, unity]) {
    assert.match(listing(name), /\/README\.md$/m);
    assert.match(listing(name), /\/LICENSE(\.md)?$/m);
  }
  for (const name of [godot, unity]) {
    assert.match(listing(name), /win-x64\/LICENSES\.txt/);
    assert.match(listing(name), /linux-x64\/LICENSES\.txt/);
    assert.ok(fs.statSync(join(out, name)).size <= 3e6, `${name} is over 3 MB`);
  }
  const files = listing(godot).match(/.*[^/\n]$/gm);
  assert.ok(files.every((path) => path.startsWith(`sentinel-bridge-godot-${version}/addons/sentinel_bridge/`)));
  fs.cpSync(out, join(SCRATCH, "release"), { recursive: true });
});

test("it merges in a Mac's build, and the git repository has what the tarball has", () => {
  assert.match(release(MAC, "release"), /darwin-universal .*from a Mac/);
  for (const name of [sdk, godot, unity]) assert.match(listing(name), /darwin-universal\/sentinel-sidecar$/m);
  assert.deepEqual(listing(unity).match(/.*\.dylib$/gm), ["package/Plugins/darwin-universal/libsentinel_bridge.dylib"]);
  sh(`git clone -q -c advice.detachedHead=false -b v${version} "file://${out}/sentinel-bridge-unity.git" cloned
    tar -xzf "${out}/${unity}"
    diff -r -x .git cloned package
    test -x "cloned/Sidecar~/linux-x64/sentinel-sidecar"`);
  const meta = read(SCRATCH, "cloned/Plugins/darwin-universal/libsentinel_bridge.dylib.meta");
  assert.deepEqual(meta.match(/CPU: .*/g), ["CPU: AnyCPU", "CPU: AnyCPU"]);
});

test("a package's build.json keeps format 1", () => {
  const stamp = JSON.parse(sh(`tar -xzOf ${unity} package/Sidecar~/build.json`, out));
  const pinned = require("../../fixtures/build-format-1.json");
  assert.deepEqual({ ...stamp, sources: stamp.sources.replace(/[\da-f]/g, "0") }, { ...pinned, version });
});

test("it refuses another version, other sources and a folder with nothing, and keeps the last release", () => {
  const before = read(out, "SHA256SUMS");
  const changed = (edit) =>
    `tar -xzf "../${MAC}/artifact/${unity}" && sed -i '${edit}' package/Sidecar~/build.json && tar -czf ${unity} package`;
  for (const [make, cause] of [
    [`cp ../release/${godot} sentinel-bridge-godot-9.0.0.zip`, /of version 9\.0\.0, and this checkout is/],
    [changed(`s/"${version}"/"0.0.9"/`), /of version 0\.0\.9/],
    [changed('s/"sources": "/&0/'), /from other sources/],
    [`head -c 1000 ../release/${unity} >${unity}`, /could not be unpacked/],
    ["true", /has no sentinel-bridge-godot/],
  ]) {
    sh(`rm -rf other && mkdir other && cd other && ${make}`);
    const { status, stderr } = script("package-release", "other");
    assert.equal(status, 2);
    assert.match(stderr, cause);
  }
  assert.equal(read(out, "SHA256SUMS"), before);
});
