// The script of the page that an invitation opens.
import { byId, report } from "./dom";

const join = byId<HTMLButtonElement>("join");

join.onclick = async () => {
  join.disabled = true;
  try {
    const body = JSON.stringify({ invite: location.hash.slice(1) || "none" });
    const reply = await (await fetch("/dashboard/join", { method: "POST", body })).json();
    if (!reply.token) throw new Error(reply.message);
    location.replace(`/dashboard?token=${reply.token}`);
  } catch (error) {
    report(error);
    join.disabled = false;
  }
};
