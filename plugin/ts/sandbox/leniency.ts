// What the sandbox accepts beyond the vendor's reference. Each function looks at a request that has been accepted.
import { forLog } from "./activity";
import { BAN_FIELDS, CHECK_FIELDS } from "./requests";

type Fields = Record<string, unknown>;

const MOST_NAMED = 3;

export function checkWarnings(body: Fields): string[] {
  const alg = body.alg == null ? "alg is missing" : body.alg !== "ES256" && 'alg is not exactly "ES256"';
  return warnings([alg, ...untidy(body, CHECK_FIELDS)]);
}

export function banWarnings(body: Fields, gameId: string): string[] {
  const { details } = body;
  return warnings([
    !gameId && "The header X-Game-Id is missing",
    details != null && (typeof details !== "object" || Array.isArray(details)) && "details is not an object",
    ...notLowerCase(body, ["ban_type", "scope"]),
    ...untidy(body, BAN_FIELDS),
  ]);
}

export function banListWarnings(query: Fields): string[] {
  return warnings(notLowerCase(query, ["ban_type", "status"]));
}

function notLowerCase(fields: Fields, names: string[]): string[] {
  return names
    .filter((name) => typeof fields[name] === "string" && fields[name] !== fields[name].toLowerCase())
    .map((name) => `${name} is not in lower case`);
}

function untidy(fields: Fields, known: string[]): string[] {
  const spaced = known.filter((name) => typeof fields[name] === "string" && fields[name] !== fields[name].trim());
  const unknown = Object.keys(fields).filter((name) => !known.includes(name));
  return [
    ...spaced.map((name) => `${name} has spaces around it`),
    ...unknown.slice(0, MOST_NAMED).map((name) => `The field ${forLog(name).slice(0, 64)} is unknown, and ignored`),
  ];
}

function warnings(findings: (string | false)[]): string[] {
  return findings.filter((finding) => finding !== false).map((finding) => `${finding}: production may refuse this.`);
}
