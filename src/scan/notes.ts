import type { Note } from "../base/hint.ts";
import { shorten } from "../base/section.ts";
import { counted, grouped } from "../base/units.ts";
import { isScalar, type Value } from "../base/value.ts";
import { nameParts } from "../formats/names.ts";

/** Names are gathered from this many files, and this many from each, to offer for a missing keyword. */
const FILES_SAMPLED = 32;
const NAMES_SAMPLED = 3000;
const MAX_LISTED = 6;

/** How often something happened, and the first time. */
interface Tally {
  count: number;
  example: Example;
}

/** A file, and either the value that it has or what was found in it. */
interface Example {
  uri: string;
  has?: string;
  detail?: string;
}

/** What a scan skipped, missed or could not compare, to be said once at the end. */
export class ScanNotes {
  #missing: Set<string>;
  #names = new Set<string>();
  #filesRead = 0;
  #skipped = new Map<string, number>();
  #formatsSkipped = new Set<string>();
  #tallies = new Map<string, Tally>();
  #remarks = new Set<string>();

  constructor(keywords: string[]) {
    this.#missing = new Set(keywords);
  }

  /** A file was read. `has` says whether it has a keyword, and `names` gives all that it has. */
  read(has: (keyword: string) => boolean, names: () => Iterable<string>): void {
    for (const keyword of this.#missing) if (has(keyword)) this.#missing.delete(keyword);
    if (this.#filesRead++ >= FILES_SAMPLED || this.#missing.size === 0) return;
    for (const name of Iterator.from(names()).take(NAMES_SAMPLED)) this.#names.add(name);
  }

  /** An object was skipped for its name or content. `format` is that of the name, if it has one. */
  skipped(key: string, format?: string): void {
    const { extension } = nameParts(key);
    const ending = extension && extension.length <= 8 ? `.${extension}` : "(none)";
    this.#skipped.set(ending, (this.#skipped.get(ending) ?? 0) + 1);
    if (format) this.#formatsSkipped.add(format);
  }

  /** Something happened to a file. `what` is a sentence in which `#` stands for `3 files`. */
  tally(what: string, uri: string, detail?: string): void {
    this.#count(what, { uri, detail: detail?.replace(/\.$/, "") });
  }

  /** A value could not be compared as a comparison asks. */
  doubted(comparison: string, uri: string, value: Value, caveat: string): void {
    const shown = isScalar(value) ? shorten(String(value), 40) : "a list or a mapping";
    this.#count(`In #, the value could not be compared as asked in ${comparison}`, {
      uri,
      has: `${shown}: ${caveat}`,
    });
  }

  /** Anything else that should be said, once. */
  remark(sentence: string): void {
    this.#remarks.add(sentence);
  }

  /** All the notes. */
  async all(): Promise<Note[]> {
    const missing = this.#filesRead > 0 ? [...this.#missing] : [];
    return [
      ...await Promise.all(missing.map((keyword) => this.#aboutMissing(keyword))),
      ...[...this.#tallies].sort().map(([what, tally]) => ({
        text: `${what.replace("#", counted(tally.count, "file"))}. ${aboutExample(tally)}.`,
      })),
      ...[...this.#remarks].map((text) => ({ text })),
      ...this.#skipped.size > 0 ? [this.#aboutSkipped()] : [],
    ];
  }

  #count(what: string, example: Example): void {
    const tally = this.#tallies.get(what) ?? { count: 0, example };
    // The first in key order, so that the note does not depend on which reply came first.
    this.#tallies.set(what, {
      count: tally.count + 1,
      example: example.uri < tally.example.uri ? example : tally.example,
    });
  }

  async #aboutMissing(keyword: string): Promise<Note> {
    const lead = `No file has ${keyword}.`;
    const pieces = keyword.split(/\s*,\s*/).filter(Boolean);
    if (pieces.length > 1 && !keyword.includes(":")) {
      return { text: lead, hint: { kind: "split-keywords", keywords: pieces } };
    }
    const { distance } = await import("fastest-levenshtein");
    const wanted = keyword.slice(keyword.indexOf(":") + 1).toUpperCase().replaceAll(" ", ".");
    const depth = wanted.split(".").length;
    const near = [...this.#names].map((name) => {
      const whole = name.toUpperCase().replaceAll(" ", ".");
      const edits = Math.min(
        distance(wanted, whole),
        distance(wanted, whole.split(".").slice(-depth).join(".")),
      );
      const isPart = wanted.length > 2 && whole.includes(wanted);
      return { name, edits: isPart ? Math.min(edits, 2) : edits };
    }).filter(({ edits }) => edits <= Math.max(2, wanted.length / 4) && edits < wanted.length)
      .sort((a, b) => a.edits - b.edits || (a.name < b.name ? -1 : 1));
    const names = near.filter(({ edits }) => edits === near[0]?.edits).slice(0, 3).map(({ name }) =>
      name
    );
    if (names.length === 0 || names.includes(keyword)) {
      return { text: lead, hint: { kind: "look-in-other-hdu" } };
    }
    return { text: `${lead} Did you mean ${names.join(" or ")}?` };
  }

  #aboutSkipped(): Note {
    const kinds = [...this.#skipped].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
    const total = kinds.reduce((sum, [, count]) => sum + count, 0);
    const listed = kinds.slice(0, MAX_LISTED).map(([ending, count]) =>
      `${grouped(count)} ${ending}`
    );
    if (kinds.length > MAX_LISTED) listed.push("and more");
    const formats = [...this.#formatsSkipped].sort();
    const why = formats.length > 0 ? "of other formats" : "with no known extension";
    const text = `Skipped ${counted(total, "object")} ${why}: ${listed.join(", ")}.`;
    return { text, hint: { kind: "include-formats", formats } };
  }
}

function aboutExample({ count, example: { uri, has, detail } }: Tally): string {
  const isOnly = count === 1;
  if (has) return `${isOnly ? "" : "For one, "}${uri} has ${has}`;
  if (detail) return `${isOnly ? "In" : "For one, in"} ${uri}: ${detail}`;
  return `${isOnly ? "It is" : "For one, there is"} ${uri}`;
}
