/**
 * What a server says when it refuses a request.
 * @module
 */
import { shorten } from "../base/section.ts";
import { textOfReply } from "../net/transport.ts";
import type { Arrival, Reason } from "./arrival.ts";

const MAX_REPLY_LENGTH = 32_768;
const MAX_WORDS = 300;
/** A link on a page of refusal that leads to the terms which must be accepted. */
const TERMS_LINK = /href=["']([^"'<>]{0,200}(?:approve_app|eula|accept)[^"'<>]{0,200})["']/i;

/** Reads a refusal. Words that repeat a password, a token or a cookie are left out. */
export async function reasonIn({ reply, route, credentials }: Arrival): Promise<Reason> {
  const { text } = await textOfReply(reply, MAX_REPLY_LENGTH);
  const json = objectIn(text);
  const query = new URL(route.url).searchParams;
  const field = (...names: string[]) =>
    names.map((name) => json[name] ?? query.get(name))
      .find((value): value is string => typeof value === "string" && value !== "");
  const isPlain = reply.header("content-type")?.startsWith("text/plain") && !/^\s*[<{]/.test(text);
  const words = field("error_description", "error_msg", "message", "detail", "error") ??
    /<Message>([^<]+)/.exec(text)?.[1] ??
    /error_description="([^"]+)/.exec(reply.header("www-authenticate") ?? "")?.[1] ??
    (isPlain ? text : reply.statusText);
  const href = field("resolution_url", "error_uri") ??
    TERMS_LINK.exec(text)?.[1]?.replaceAll("&amp;", "&");
  const link = href ? URL.parse(href, route.url) : null;
  const secrets = secretsIn(credentials);
  const unlessSecret = (said = "") => secrets.some((one) => said.includes(one)) ? "" : said;
  return {
    words: shorten(unlessSecret(words).replace(/\s+/g, " ").trim(), MAX_WORDS).replace(/\.$/, ""),
    link: link && /^https?:$/.test(link.protocol) ? unlessSecret(link.href) : undefined,
    text,
  };
}

function objectIn(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

function secretsIn({ authorization = "", cookie = "" }: Arrival["credentials"]): string[] {
  const [method, token = ""] = authorization.split(" ");
  const bytes = Uint8Array.from(method === "Basic" ? atob(token) : "", (one) => one.charCodeAt(0));
  const password = new TextDecoder().decode(bytes).replace(/^[^:]*:/, "");
  // A cookie with a very short value is a setting, and any text might hold that.
  const cookies = cookie.split("; ").map((pair) => pair.replace(/^[^=]*=/, ""))
    .filter(({ length }) => length > 3);
  return [token, password, ...cookies].filter(Boolean)
    .flatMap((secret) => [secret, encodeURIComponent(secret)]);
}
