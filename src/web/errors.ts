import { Failure, Forbidden, notFound } from "../base/failure.ts";
import { isTransientStatus } from "../net/retry.ts";
import { type Reply, textOfReply } from "../net/transport.ts";
import { labelOf, type Location, urlOf } from "../store/location.ts";
import { objectChanged } from "../store/object_reader.ts";
import type { Route } from "../store/store.ts";

const MAX_ERROR_LENGTH = 4096;

/** A reply that is not the content, as a failure with its cause, or as a reason to try again. */
export async function errorOf(
  { reply, route, hadSecret }: { reply: Reply; route: Route; hadSecret: boolean },
  object: Location,
): Promise<Error> {
  const { status } = reply;
  const label = labelOf(object);
  const { text } = await textOfReply(reply, MAX_ERROR_LENGTH);
  // A server's own words may repeat what it was sent.
  const words = hadSecret ? "" : /<Message>([^<]{1,300})/.exec(text)?.[1] ?? reply.statusText;
  const { host } = new URL(route.url);
  const answer = `${host} answered ${status}${words && `: ${words.replace(/\.$/, "")}`}`;
  if (isTransientStatus(status)) return reply.tryAgain(answer);
  if (status === 412) return objectChanged(object);
  const [, query] = /\?([^#]*)/s.exec(urlOf(object)) ?? [];
  if (status === 404) {
    const advice = query?.includes("=") === false
      ? " In a URL, ? is no wildcard: use * or […]."
      : "";
    return notFound(label, `${answer}.${advice}`);
  }
  const advice = adviceOn(status, text, query !== undefined);
  const Kind = status === 403 ? Forbidden : Failure;
  return new Kind("refused", `The server refused ${label}`, `${answer}. ${advice}`.trim());
}

function adviceOn(status: number, text: string, hasQuery: boolean): string {
  if (status < 300) return "That is not the file. A firewall may be asking for a web browser.";
  if (!hasQuery) return status === 403 ? "The file may be missing, or not open to you." : "";
  return /expired/i.test(text)
    ? "The link has expired: ask for a new one."
    : "A link works only whole and unchanged: put it in quotes, or ask for a new one.";
}

/** The failure for a 401 from `asker`. `tried` names the login that it was given. */
export function loginNeeded(
  label: string,
  asker: URL,
  { tried, isDowngraded, netrc }: { tried?: string; isDowngraded: boolean; netrc: string },
): Failure {
  const { host, hostname } = asker;
  const advice = isDowngraded
    ? "None is sent after a redirect from https to http."
    : tried
    ? `It did not accept ${tried}.`
    : `Add "machine ${hostname} login NAME password PASSWORD" to ${netrc}, or name a token's variable with token_env under [hosts."${host}"] in config.toml.`;
  const detail = `A login is needed: ${host} answered 401. ${advice}`;
  return new Failure("refused", `The server refused ${label}`, detail);
}

/** The failure for redirects that do not end. */
export function tooManyRedirects(label: string): Failure {
  return new Failure(
    "refused",
    `Too many redirects: ${label}`,
    "The server's redirects form a loop.",
  );
}
