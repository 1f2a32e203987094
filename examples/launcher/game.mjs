// Stands in for the game. It joins with the launcher's session, and checks the dongle again before a ranked match.
import { SentinelClient, signIn } from "sentinel-bridge";

const { GAME_SERVER = "http://127.0.0.1:8080", SESSION_TOKEN } = process.env;
const dongle = new SentinelClient({ simulate: process.argv.includes("--simulate") });

const session = await signIn(GAME_SERVER, dongle, { token: SESSION_TOKEN });
console.log(session.allowed ? "Game: joined with the launcher's session." : `Game: ${session.message}`);
const ranked = await signIn(GAME_SERVER, dongle, { fresh: true });
console.log(ranked.allowed ? "Game: checked the dongle again, for a ranked match." : `Game: ${ranked.message}`);
process.exitCode = ranked.allowed ? 0 : 1;
await dongle.close();
