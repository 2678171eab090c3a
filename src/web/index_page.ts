/**
 * Reads the names in a folder from its index page.
 * @module
 */
import { Parser } from "htmlparser2";
import { bareEntry, byKey, type Entry } from "../store/store.ts";
import { hasEscapedSlash, keyOfPath } from "../store/web_names.ts";
import { factsOfRow } from "./row_facts.ts";

/** The tags that end a row, so that what follows says nothing of the link before. */
const ROW_ENDS = new Set(["tr", "li", "br", "hr", "p", "pre", "table"]);
const MAX_ROW_LENGTH = 4096;
const INDEX_TITLE = /^\s*(Index of|Directory listing)/i;

/**
 * The files and folders that a page at `url` links to, by name and in order. Only links that lead
 * below the page's own folder count. Undefined for a page that has none, and is no index.
 */
export function entriesOfHtml(html: string, url: URL): Entry[] | undefined {
  const folder = keyOfPath(url.pathname).replace(/index\.\w+$/, "");
  const entries = new Map<string, Entry>();
  let base = url;
  let row: { entry: Entry; text: string } | undefined;
  let [isInLink, preDepth, isIndex] = [false, 0, false];
  const endRow = () => {
    if (!row) return;
    const { size, roughSize, modified } = factsOfRow(row.text);
    if (modified !== null) {
      Object.assign(row.entry, { modified, isTimeRough: true });
      if (!row.entry.isFolder) Object.assign(row.entry, { size, roughSize });
    }
    row = undefined;
  };
  const startRow = (href: string) => {
    endRow();
    isIndex ||= href === "../";
    const path = pathBelow(folder, url, URL.parse(href, base));
    if (!path) return;
    // A link from further down shows only that its folder exists.
    const name = path.slice(0, path.indexOf("/") + 1) || path;
    const entry = entries.get(name) ?? bareEntry(name, name.endsWith("/"));
    entries.set(name, entry);
    if (name === path) row = { entry, text: "" };
  };
  new Parser({
    onopentag(tag, { href }) {
      if (tag === "base" && href) base = URL.parse(href, url) ?? url;
      if (tag === "pre") preDepth++;
      if (tag === "a" && href) startRow(href);
      isInLink ||= tag === "a";
      if (ROW_ENDS.has(tag)) endRow();
      else if (row) row.text += " ";
    },
    ontext(text) {
      isIndex ||= INDEX_TITLE.test(text);
      if (!row || isInLink) return;
      const lineEnd = preDepth > 0 ? text.indexOf("\n") : -1;
      row.text += lineEnd < 0 ? text : text.slice(0, lineEnd);
      if (lineEnd >= 0 || row.text.length > MAX_ROW_LENGTH) endRow();
    },
    onclosetag(tag) {
      if (tag === "a") isInLink = false;
      if (tag === "pre") preDepth--;
      if (ROW_ENDS.has(tag)) endRow();
    },
    onend: endRow,
  }).end(html);
  return entries.size > 0 || isIndex ? [...entries.values()].sort(byKey) : undefined;
}

/** The same for the JSON that nginx can give in place of a page. Undefined for any other JSON. */
export function entriesOfJson(text: string): Entry[] | undefined {
  let rows: unknown;
  try {
    rows = JSON.parse(text);
  } catch {
    return;
  }
  if (!Array.isArray(rows)) return;
  const entries: Entry[] = [];
  for (const row of rows) {
    const { name, type, mtime, size } = row ?? {};
    if (![name, type, mtime].every((field) => typeof field === "string")) return;
    if (/^\.{0,2}$|\//.test(name)) continue;
    const isFolder = type === "directory";
    entries.push({
      ...bareEntry(isFolder ? `${name}/` : name, isFolder),
      size: Number.isSafeInteger(size) ? size : null,
      modified: Date.parse(mtime) || null,
    });
  }
  return entries.sort(byKey);
}

/** A link's path from a folder on. Its query is only the order of the page that it leads to. */
function pathBelow(folder: string, page: URL, link: URL | null): string | undefined {
  if (link?.host !== page.host || !link.protocol.startsWith("http")) return;
  const key = keyOfPath(link.pathname);
  const path = key.slice(folder.length);
  const isBelow = key.startsWith(folder) && folder.endsWith("/") && !path.startsWith("/");
  return isBelow && !hasEscapedSlash(path) ? path : undefined;
}
