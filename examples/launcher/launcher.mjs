// A launcher: shows the dongle's state as it changes, signs in, and starts a game that uses the same dongle.
// Start "sentinel-bridge gate --dev" first, or name another gate in GAME_SERVER.
//   node examples/launcher/launcher.mjs [--simulate]
import { fork } from "node:child_process";
import { once } from "node:events";
import { SentinelClient, signIn } from "sentinel-bridge";

const dongle = new SentinelClient({ simulate: process.argv.includes("--simulate") });
dongle.on("attached", ({ product }) => console.log(`Launcher: ${JSON.stringify(product)} is plugged in.`));
dongle.on("removed", () => console.log("Launcher: the dongle was pulled out."));

try {
  const attached = new Promise((resolve) => dongle.once("attached", resolve));
  if ((await dongle.devices()).length === 0) console.log("Launcher: plug in your dongle, or run me with --simulate.");
  await attached;
  const { token, message } = await signIn(process.env.GAME_SERVER ?? "http://127.0.0.1:8080", dongle);
  if (!token) throw new Error(message);
  console.log("Launcher: signed in. Starting the game.");

  // The client stays open: programs take turns at the dongle by themselves. The token goes in the environment,
  // because any user can read a command line.
  const game = fork(new URL("game.mjs", import.meta.url), process.argv.slice(2), {
    env: { ...process.env, SESSION_TOKEN: token },
  });
  const [exitCode] = await once(game, "exit");
  process.exitCode = exitCode ?? 1;
} catch (error) {
  console.error(`Launcher: ${/** @type {Error} */ (error).message}`);
  process.exitCode = 1;
} finally {
  await dongle.close();
}
