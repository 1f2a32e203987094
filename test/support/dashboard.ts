/** Calls a sandbox's dashboard routes as the holder of a token, by default the owner's. */
export function dashboardOf(sandbox, token = new URL(sandbox.dashboardUrl).searchParams.get("token")) {
  async function call(path, body, query = {}) {
    const sending = body && { method: "POST", body: JSON.stringify(body) };
    const url = `${sandbox.url}/dashboard/${path}?${new URLSearchParams(query)}`;
    const reply = await fetch(url, { headers: { "x-dashboard-token": token }, ...sending });
    return { status: reply.status, ...(await reply.json()) };
  }
  const dashboard = {
    state: (query) => call("api/state", undefined, query),
    act: (action, body, query) => call(`api/${action}`, body, query),
    join: (invite) => call("join", { invite }),
    /** Invites someone, and gives their dashboard. */
    async add(name, role, publisher = "pub_demo") {
      const { invite } = await dashboard.act("invite", { name, role }, { publisher });
      return dashboardOf(sandbox, (await dashboard.join(invite)).token);
    },
  };
  return dashboard;
}
