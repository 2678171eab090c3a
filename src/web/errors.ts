import { Failure, Forbidden, notFound } from "../base/failure.ts";
import { isTransientStatus } from "../net/retry.ts";
import { labelOf, type Location, urlOf } from "../store/location.ts";
import { objectChanged } from "../store/object_reader.ts";
import type { Arrival, Reason } from "./arrival.ts";
import { reasonIn } from "./reasons.ts";

/** A reply that is not the content, as a failure with its cause, or as a reason to try again. */
export async function errorOf(arrival: Arrival, object: Location): Promise<Error> {
  const { reply, route } = arrival;
  const { status } = reply;
  const label = labelOf(object);
  const reason = arrival.reason ?? await reasonIn(arrival);
  const { host } = new URL(route.url);
  const answer = answerText(host, status, reason);
  if (isTransientStatus(status)) return reply.tryAgain(answer);
  if (status === 412) return objectChanged(object);
  const [, query] = /\?([^#]*)/s.exec(urlOf(object)) ?? [];
  if (status === 404) {
    const advice = query?.includes("=") === false
      ? " In a URL, ? is no wildcard: use * or […]."
      : "";
    return notFound(label, `${answer}.${advice}`);
  }
  return refusal(label, host, status, reason, adviceOn(status, reason.text, query !== undefined));
}

/** The failure for a status that refuses. The server's own link takes the place of our advice. */
export function refusal(
  label: string,
  host: string,
  status: number,
  reason: Reason,
  advice = "",
): Failure {
  const detail = `${answerText(host, status, reason)}. ${linkText(reason) || advice}`.trim();
  return status === 403
    ? new Forbidden("refused", refusedText(label), detail)
    : refused(label, detail);
}

/** The failure for a server that does not give something, with its cause as sentences. */
export function refused(label: string, cause: string): Failure {
  return new Failure("refused", refusedText(label), cause);
}

function refusedText(label: string): string {
  return `The server refused ${label}`;
}

function answerText(host: string, status: number, { words }: Reason): string {
  return `${host} answered ${status}${words ? `: ${words}` : ""}`;
}

function linkText({ link }: Reason): string {
  return link ? `To put that right, open ${link}` : "";
}

function adviceOn(status: number, text: string, hasQuery: boolean): string {
  if (status < 300) return "That is not the file. A firewall may be asking for a web browser.";
  if (!hasQuery) return status === 403 ? "The file may be missing, or not open to you." : "";
  return /expired/i.test(text)
    ? "The link has expired: ask for a new one."
    : "A link works only whole and unchanged: put it in quotes, or ask for a new one.";
}

/** Who asks for a login, and what it has had. `tried` names the login that is set up for it. */
export interface Asker {
  address: URL;
  tried?: string;
  isDowngraded: boolean;
  netrc: string;
}

/** The cause of a 401. */
export function loginNeededText(asker: Asker, reason: Reason): string {
  const { host } = asker.address;
  if (reason.link) return `${answerText(host, 401, reason)}. ${linkText(reason)}`;
  const words = reason.words === "Unauthorized" ? "" : reason.words;
  return `A login is needed: ${answerText(host, 401, { ...reason, words })}. ${loginAdvice(asker)}`;
}

/** The cause, where a web page came in place of what was asked for. A query may hold a secret. */
export function otherPageText(asker: Asker, isLogin: boolean, isRedirected: boolean): string {
  const { origin, pathname } = asker.address;
  const how = isRedirected ? `redirects to ${origin}${pathname}, which is` : "answers with";
  if (isLogin) return `A login is needed: it ${how} a login page. ${loginAdvice(asker)}`;
  return `It ${how} a web page and not the file. The file may be missing, or need a login.`;
}

function loginAdvice({ address: { host, hostname }, tried, isDowngraded, netrc }: Asker): string {
  if (isDowngraded) return "None is sent after a redirect from https to http.";
  if (tried) return `It did not accept ${tried}.`;
  return `Add "machine ${hostname} login NAME password PASSWORD" to ${netrc}, or name a token's variable with token_env under [hosts."${host}"] in config.toml.`;
}

/** The failure for redirects that do not end. */
export function tooManyRedirects(label: string): Failure {
  return new Failure(
    "refused",
    `Too many redirects: ${label}`,
    "The server's redirects form a loop.",
  );
}
