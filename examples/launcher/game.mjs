// Stands in for the game. It joins with the launcher's token, and checks the dongle again before a match.
import { SentinelClient } from "sentinel-bridge";
import { post, signIn } from "./sign-in.mjs";

const dongle = new SentinelClient({ simulate: process.argv.includes("--simulate") });
try {
  await post("/resume", { token: process.env.SESSION_TOKEN });
  console.log("Game: joined with the launcher's session.");
  await signIn(dongle);
  console.log("Game: checked the dongle again, for a ranked match.");
} catch (error) {
  console.error(`Game: ${/** @type {Error} */ (error).message}`);
  process.exitCode = 1;
} finally {
  await dongle.close();
}
