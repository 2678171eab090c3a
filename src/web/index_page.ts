/**
 * Reads the names in a folder from its index page.
 * @module
 */
import { counted } from "../base/units.ts";
import { bareEntry, byKey, type Entry } from "../store/store.ts";
import { hasEscapedSlash, keyOfPath } from "../store/web_names.ts";
import { readTags, type TagHandler } from "./html_tags.ts";
import { factsBeforeLink, factsOfRow } from "./row_facts.ts";

/** What a page says of its folder. Each key starts at that folder. */
export interface IndexPage {
  /** Its files and folders, in order. */
  entries: Entry[];
  /** What it links to further down, as a page that lists a whole tree does. */
  deeper?: Entry[];
  /** Why it may not show all that the folder holds, as a sentence. */
  doubt?: string;
}

/** The tags that end a row, so that what follows says nothing of the link before. */
const ROW_ENDS = new Set(["tr", "li", "br", "hr", "p", "pre", "table"]);
const MAX_ROW_LENGTH = 4096;
/** What servers write even for an empty folder. IIS has no title, and only links to the parent. */
const INDEX_TITLE = /^\s*(Index of|Directory listing|listing directory|\[To Parent Directory\])/i;
const FOLDER_CLASS = /(^|[\s-])(dir|directory|folder)($|\s)/i;
const FETCHES_ROWS = /S3BL_|BUCKET_(URL|NAME)|list(ing)?\.js|XMLHttpRequest|fetch\(|\$\.(get|ajax)/;
/** These servers write every row themselves, and use scripts only to filter them. */
const STATIC_PAGE = /<title>listing directory |caddyserver\.com/;

/** Why a page that a script fills in is no listing. */
export const FILLED_BY_SCRIPT = "A script fills in its page, and s3peek runs no scripts.";

/** One link, while the text around it is gathered. */
interface Row {
  entry: Entry;
  before: string;
  /** The link's own text. */
  name: string;
  after: string;
  /** The text of an element of the class `size`, which serve-index leaves empty for a folder. */
  size?: string;
}

/**
 * The files and folders that a page at `url` links to. Only links that lead below the page's own
 * folder count. Undefined for a page that has none, and is no index.
 */
export function pageOfHtml(html: string, url: URL): IndexPage | undefined {
  const reader = new PageReader(url);
  readTags(html, reader);
  reader.endRow();
  const entries = new Map<string, Entry>();
  const deeper: Entry[] = [];
  for (const entry of reader.links.values()) {
    const name = entry.key.slice(0, entry.key.indexOf("/") + 1) || entry.key;
    if (name !== entry.key) deeper.push(entry);
    if (name === entry.key || !entries.has(name)) {
      entries.set(name, name === entry.key ? entry : bareEntry(name, true));
    }
  }
  // A folder may be linked both with its slash and without.
  const all = [...entries.values()].filter(({ key }) => !entries.has(`${key}/`)).sort(byKey);
  const isScripted = reader.hasScript && !STATIC_PAGE.test(html) &&
    (all.length === 0 || (FETCHES_ROWS.test(html) && all.every(({ modified }) => !modified)));
  const doubt = isScripted ? FILLED_BY_SCRIPT : reader.whyIncomplete();
  return all.length > 0 || reader.isIndex || doubt ? { entries: all, deeper, doubt } : undefined;
}

class PageReader implements TagHandler {
  readonly links = new Map<string, Entry>();
  isIndex = false;
  hasScript = false;
  #hasNextPage = false;
  readonly #unusable = new Set<string>();
  readonly #folder: string;
  #base: URL;
  #row?: Row;
  /** The text since the last row ended. */
  #lead = "";
  #isInLink = false;
  #isInSize = false;
  #leadsHere = false;
  #preDepth = 0;

  constructor(private readonly url: URL) {
    this.#base = url;
    this.#folder = keyOfPath(url.pathname).replace(/(?<=\/)(index|default)\.\w+$/i, "")
      .replace(/\/?$/, "/");
  }

  whyIncomplete(): string | undefined {
    if (this.#hasNextPage) return "It goes on over further pages, which are not read.";
    if (this.#unusable.size === 0) return;
    const links = counted(this.#unusable.size, "link");
    return `Its page has ${links} with %2F in a name, which could not be followed.`;
  }

  open(tag: string, attributes: Map<string, string>): void {
    const [href, classes = ""] = [attributes.get("href"), attributes.get("class")];
    if (tag === "base" && href) this.#base = URL.parse(href, this.url) ?? this.url;
    if (tag === "pre") this.#preDepth++;
    this.hasScript ||= tag === "script";
    if (tag === "a" && href) this.#startRow(href, FOLDER_CLASS.test(classes));
    this.#isInLink ||= tag === "a";
    this.#isInSize = this.#isInLink && classes === "size";
    if (this.#row && this.#isInSize) this.#row.size = "";
    if (ROW_ENDS.has(tag)) this.endRow();
    else if (this.#row) this.#row.after += " ";
  }

  text(text: string): void {
    this.isIndex ||= INDEX_TITLE.test(text);
    this.#hasNextPage ||= this.#isInLink && this.#leadsHere && /^\W*(next|more)\b/i.test(text);
    const row = this.#row;
    if (!row) this.#lead = (this.#lead + text).slice(-100);
    else if (this.#isInSize) row.size += text;
    else if (this.#isInLink) row.name = text.trim() || row.name;
    else {
      const lineEnd = this.#preDepth > 0 ? text.indexOf("\n") : -1;
      row.after += lineEnd < 0 ? text : text.slice(0, lineEnd);
      if (lineEnd < 0 && row.after.length <= MAX_ROW_LENGTH) return;
      this.endRow();
      this.#lead = lineEnd < 0 ? "" : text.slice(-100);
    }
  }

  close(tag: string): void {
    this.#isInSize = false;
    if (tag === "a") this.#isInLink = false;
    if (tag === "pre") this.#preDepth = Math.max(0, this.#preDepth - 1);
    if (ROW_ENDS.has(tag)) this.endRow();
  }

  endRow(): void {
    const row = this.#row;
    [this.#row, this.#lead] = [undefined, ""];
    if (!row) return;
    const lead = factsBeforeLink(row.before);
    const facts = lead ?? factsOfRow(row.after.slice(0, MAX_ROW_LENGTH));
    const isFolder = row.entry.isFolder || row.size === "" || row.name.endsWith("/") ||
      lead?.size === null;
    const key = isFolder ? row.entry.key.replace(/\/?$/, "/") : row.entry.key;
    const entry = this.links.get(key) ?? bareEntry(key, isFolder);
    this.links.set(key, entry);
    const { size, roughSize, modified } = facts;
    if (modified !== null) Object.assign(entry, { modified, isTimeRough: true });
    if (isFolder) return;
    if (lead || modified !== null) Object.assign(entry, { size, roughSize });
    if (/^\d+$/.test(row.size ?? "")) entry.size = Number(row.size);
  }

  #startRow(href: string, isFolder: boolean): void {
    const before = this.#lead;
    this.endRow();
    this.isIndex ||= href === "../";
    // Erlang's server escapes every slash of a path, and others the last of a folder's.
    const isWholePath = /^\/?%2F/i.test(href);
    const plain = isWholePath ? href.replace(/(\/|%2F)+/gi, "/") : href.replace(/%2F$/i, "/");
    const link = URL.parse(plain, this.#base);
    const path = this.#pathOf(link);
    this.#leadsHere = path === "" && Boolean(link?.search);
    if (!path) return;
    if (!hasEscapedSlash(path)) {
      this.#row = {
        entry: bareEntry(path, isFolder || path.endsWith("/")),
        before,
        name: "",
        after: "",
      };
    } else if (!path.startsWith("..")) this.#unusable.add(path);
  }

  /** A link's path from the folder on. Its query is only the order of the page that it leads to. */
  #pathOf(link: URL | null): string | undefined {
    if (link?.host !== this.url.host || !link.protocol.startsWith("http")) return;
    const key = keyOfPath(link.pathname);
    const path = key.slice(this.#folder.length);
    return key.startsWith(this.#folder) && !path.startsWith("/") ? path : undefined;
  }
}

/** The entries in the JSON that nginx can give in place of a page. Undefined for any other JSON. */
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
