// All that the page shows, as one viewer may see it.
import { keyEnd } from "../accounts";
import { isActive, publicBan } from "../bans";
import { isDongleId } from "../devices";
import type { Network } from "../network";
import { pageOfList } from "../paging";
import type { View } from "../requests";
import type { DashboardState } from "./types";
import type { Viewer } from "./viewer";

const SHOWN_DEVICES = 50;
const SHOWN_BANS = 20;
const SHOWN_CHECKS = 100;

export function stateFor(network: Network, viewer: Viewer, view: View): DashboardState {
  const { publisherId, gameId, name, role } = viewer;
  const { accounts, audit, bans, switches, team } = network;
  const search = { device: view.ban_device, banType: view.ban_type, scope: view.ban_scope, state: view.ban_state };
  return {
    viewer: { name, role },
    accounts: accountsFor(network, viewer),
    publisherId,
    gameId,
    policy: accounts.policy(publisherId),
    switches,
    ...activityFor(network, viewer, view),
    devices: devicesFor(network, viewer),
    bans: bans.search(publisherId, search, view.bans_page),
    lookup: view.device ? lookUp(network, viewer, view.device, view.history_page) : null,
    members: team.list(publisherId),
    audit: audit.page(publisherId, role === "owner", view.audit_page),
  };
}

function accountsFor({ accounts }: Network, { publisherId, role }: Viewer): DashboardState["accounts"] {
  const own = accounts.list().filter((account) => role === "owner" || account.publisherId === publisherId);
  if (role !== "member") return own;
  // With a key, a member could do what their role forbids.
  return own.map((account) => ({
    ...account,
    keys: account.keys.map(({ apiKey, scopes }) => ({ apiKey: keyEnd(apiKey), scopes })),
  }));
}

function activityFor(
  { activity, hasGate }: Network,
  { publisherId, role }: Viewer,
  view: View,
): Pick<DashboardState, "checks" | "requests" | "verdicts"> {
  const visible = activity.requests.filter((request) => role === "owner" || request.publisherId === publisherId);
  const requests = visible.filter((request) => (request.publisherId ?? publisherId) === publisherId);
  const troubled = requests.filter(({ outcome, warnings }) => outcome !== "ok" || warnings.length > 0);
  const verdicts = activity.verdicts.filter((verdict) => verdict.publisherId === publisherId);
  const refused = verdicts.filter(({ wouldAllow }) => !wouldAllow);
  const shadowed = refused.filter(({ allowed }) => allowed).length;
  return {
    checks: visible
      .filter(({ path }) => path === "/v1/device/check")
      .slice(0, SHOWN_CHECKS)
      .map(({ at, deviceId, gameId, outcome, message }) => ({ at, deviceId, gameId, outcome, message })),
    requests: pageOfList(view.requests_refused ? troubled : requests, view.requests_page),
    verdicts: hasGate
      ? { ...pageOfList(view.verdicts_refused ? refused : verdicts, view.verdicts_page), shadowed }
      : null,
  };
}

function devicesFor(network: Network, viewer: Viewer): DashboardState["devices"] {
  const { devices, bans } = network;
  const registered = devices.newest(SHOWN_DEVICES, viewer.role === "owner" ? null : viewer.publisherId);
  return [...new Set([...registered, ...bans.recentDevices(SHOWN_DEVICES, viewer.publisherId)])].map((deviceId) => {
    const { banned, reputation } = network.standing(viewer, deviceId);
    const active = bans.visibleTo(viewer, deviceId).filter((ban) => isActive(ban, network.now()));
    return { deviceId, banned, reputation, activeBans: active.slice(0, SHOWN_BANS).map(publicBan) };
  });
}

function lookUp(network: Network, viewer: Viewer, deviceId: string, page: number): DashboardState["lookup"] {
  const { banned, reputation } = network.standing(viewer, deviceId);
  const history = network.bans.search(viewer.publisherId, { deviceId }, page);
  return {
    deviceId,
    banned,
    reputation,
    known: network.devices.isKnown(deviceId),
    isDongle: isDongleId(deviceId),
    history,
  };
}
