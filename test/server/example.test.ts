import { cli, startNode, until } from "../support/processes";

test("the example game server signs in, refuses a replay, resumes, and survives bad bodies", async () => {
  const { child, output, done } = startNode(["examples/game-server/server.mjs"], { ...process.env, PORT: "0" });
  try {
    await until(() => output.stdout.includes("\n"));
    const post = async (path, body = "{}") => {
      const response = await fetch(output.stdout.trim() + path, { method: "POST", body });
      return { status: response.status, ...(await response.json()) };
    };
    const check = JSON.parse(
      (await cli(["sim", "payload", "--publisher-id", "pub_demo", "--game-id", "game_demo"])).stdout,
    );
    const signIn = async () =>
      post("/sign-in", JSON.stringify({ challenge: (await post("/challenge")).challenge, check }));
    const { token, ...admitted } = await signIn();
    expect(admitted).toMatchObject({ status: 200, allowed: true });
    expect(await signIn()).toMatchObject({ status: 403, reason: "replayed_check" });
    const statuses = [];
    for (const body of ["{", "null", " ".repeat(70_000)]) statuses.push((await post("/sign-in", body)).status);
    expect(statuses).toEqual([400, 403, 413]);
    expect(await post("/resume", JSON.stringify({ token }))).toMatchObject({ status: 200, allowed: true });
    expect(output.stderr).not.toMatch(/sni_|eyJ/);
  } finally {
    child.kill();
    await done;
  }
});
