// The docs' JavaScript runs, and their links lead somewhere. The host suites run the samples in other languages.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT, startNode } from "../support/processes";
import { useGates } from "../support/use-gates";

const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const samples = (page, kind) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${kind}\\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);

const USUAL_GATE = "http://127.0.0.1:8080";
const startGate = useGates();

const PRINTS = {
  "README.md": [/^Your device is verified/],
  "docs/server-library.md": [/^true ok\n$/],
  "docs/node.md": [/^ey.*\n$/, /"sig_b64"/, /sig_b64/],
  "docs/simulator.md": [/^PROVISION_DENIED\n$/],
};

test.each(pages.filter((page) => samples(page, "js").length > 0))("the samples of %s run", async (page) => {
  const gate = samples(page, "js").join("").includes(USUAL_GATE) ? await startGate(["--dev"]) : { url: "" };
  const run = (code) => startNode(["-e", code.replace(USUAL_GATE, gate.url)], process.env).done;
  const results = await Promise.all(samples(page, "js").map(run));
  expect(results).toMatchObject(
    PRINTS[page].map((pattern) => ({ status: 0, stderr: "", stdout: expect.stringMatching(pattern) })),
  );
});

test("the Electron samples get a check to the window, and quit", async () => {
  const standIn = `
    const handlers = {}, app = Object.assign(new (require("node:events"))(), { whenReady: async () => {}, quit: () => console.log("quit") });
    const electron = {
      app,
      BrowserWindow: class { webContents = { send: (name) => app.emit(name) }; isDestroyed() {} loadFile() {} },
      ipcMain: { handle: (name, handler) => { handlers[name] = handler; } },
      ipcRenderer: { invoke: (name) => handlers[name](), on: (name, listener) => app.on(name, listener) },
      contextBridge: { exposeInMainWorld: (name, api) => { globalThis[name] = api; } },
    };
    for (const code of process.argv.slice(1)) new Function("require", "__dirname", code)((name) => name === "electron" ? electron : require(name), ".");
    dongle.onChange(async () => {
      console.log((await dongle.devices()).length, (await dongle.check()).check.game_id);
      app.emit("will-quit", { preventDefault() {} });
    });`;
  const { done } = startNode(["-e", standIn, ...samples("docs/electron.md", "js electron")], process.env);
  expect(await done).toMatchObject({ status: 0, stdout: "1 game_demo\nquit\n" });
});

test("each link leads to a file, and to a heading in it", () => {
  const anchors = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)].map(([, path, anchor]) => ({ page, path, anchor })),
  );
  const broken = links.filter(({ page, path, anchor }) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchors(target).includes(anchor));
  });
  expect(links.length).toBeGreaterThan(50);
  expect(broken).toEqual([]);
});
