/**
 * Tells a login page from the file that was asked for, where the server answers both with 200.
 * @module
 */
import type { Reply } from "../net/transport.ts";

/** How much of a page is searched for its form. */
export const MAX_LOGIN_PAGE_LENGTH = 262_144;

const PAGE_NAME = /\.([xs]?html?|php|aspx?|jsp|cgi)$/i;
const HAS_EXTENSION = /\.[a-z]\w{0,7}$/i;
const LOGIN_URL =
  /(^|[^a-z])(log-?[io]n|sign[-_]?in|o?auth2?|authori[sz]e|sso|saml|idp|cas)([^a-z]|$)/i;
const PASSWORD_FIELD = /type\s*=\s*["']?password/i;

/** Whether a reply may be a web page in place of what was asked for. Only its text can tell. */
export function mayBeOtherPage(asked: URL, reached: URL, { status, header }: Reply): boolean {
  if (![200, 206, 416].includes(status) || !header("content-type")?.includes("html")) return false;
  if (isMoved(asked, reached)) return true;
  return status === 200 && isFileName(asked.pathname);
}

/** What such a reply is: a login page, another page, or after all what was asked for. */
export function kindOfPage(asked: URL, reached: URL, text: string): "login" | "other" | undefined {
  if (!/^\s*</.test(text)) return;
  const hasMoved = isMoved(asked, reached);
  const isAtLogin = hasMoved && LOGIN_URL.test(reached.hostname + reached.pathname) &&
    /<(html|form|body|script|!doctype html)/i.test(text);
  if (isAtLogin || PASSWORD_FIELD.test(text)) return "login";
  const isPage = /<(html|body|!doctype html)/i.test(text);
  return isPage && hasMoved && isFileName(asked.pathname) ? "other" : undefined;
}

/** A redirect to a mirror, or to a folder's own page, keeps the last name. */
function isMoved(asked: URL, reached: URL): boolean {
  const lastName = ({ pathname }: URL) =>
    pathname.replace(/\/(index\.\w+)?$/, "").replace(/.*\//, "");
  return lastName(asked) !== lastName(reached);
}

function isFileName(path: string): boolean {
  return HAS_EXTENSION.test(path) && !PAGE_NAME.test(path);
}
