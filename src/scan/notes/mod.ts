import type { Hint, Note } from "../../base/hint.ts";
import { shorten } from "../../base/section.ts";
import { counted, grouped } from "../../base/units.ts";
import { isScalar, type Value } from "../../base/value.ts";
import { nameParts } from "../../formats/names.ts";
import type { Comparison, NearMiss } from "../conditions/comparison.ts";
import { comparisonsOf, type Condition } from "../conditions/mod.ts";
import { exampleFileText } from "./example.ts";
import { MissingKeywords } from "./missing_keywords.ts";
import { retryWithComparison, retryWithKeyword } from "./suggestions.ts";

const MAX_LISTED = 6;

/** How often something happened, and the first time. */
interface Tally {
  count: number;
  example: Example;
  /** The last file that was counted, since each of its HDUs may report the same. */
  lastUri: string;
}

/** A file, and either the value that it has or what was found in it. */
interface Example {
  uri: string;
  has?: string;
  detail?: string;
  hint?: Hint;
}

/** What a scan skipped, missed or could not compare, to be said once at the end. */
export class ScanNotes {
  readonly keywords: MissingKeywords;
  #skipped = new Map<string, number>();
  #formatsSkipped = new Set<string>();
  #tallies = new Map<string, Tally>();
  #remarks = new Map<string, Hint | undefined>();
  #weight = 1;

  constructor(keywords: string[], private readonly conditions: Condition[]) {
    this.keywords = new MissingKeywords(keywords, conditions);
    for (const { caution } of comparisonsOf(conditions)) if (caution) this.remark(caution);
  }

  /** An object was skipped for its name or content. `format` is that of the name, if it has one. */
  skipped(key: string, format?: string, count = 1): void {
    const { extension } = nameParts(key);
    const ending = extension && extension.length <= 8 ? `.${extension}` : "(none)";
    this.#skipped.set(ending, (this.#skipped.get(ending) ?? 0) + count);
    if (format) this.#formatsSkipped.add(format);
  }

  /** Something happened to a file. `what` is a sentence in which `#` stands for `3 files`. */
  tally(what: string, uri: string, detail?: string, hint?: Hint): void {
    this.#count(what, { uri, detail: detail?.replace(/\.$/, ""), hint });
  }

  /** A value could not be compared as a comparison asks, or only on an assumption. */
  doubted(
    comparison: string,
    uri: string,
    value: Value,
    caveat: string,
    wasCompared = false,
  ): void {
    const what = wasCompared ? "had to be interpreted" : "could not be compared as asked";
    this.#count(`In #, the value ${what} in ${comparison}`, {
      uri,
      has: `${valueText(value)}: ${caveat}`,
    });
  }

  /** A value would have matched a looser comparison than the one that was typed. */
  nearlyMatched(typed: Comparison, miss: NearMiss, uri: string, value: Value): void {
    this.#count(`In #, the value ${miss.relation} ${typed.text}`, {
      uri,
      has: Array.isArray(value) ? undefined : valueText(value),
      hint: retryWithComparison(this.conditions, typed, miss.comparison),
    });
  }

  /** A short path fits all of these, and the first was taken. */
  ambiguous(keyword: string, uri: string, [taken, other = "", ...rest]: string[]): void {
    const more = rest.length > 0 ? ` or ${grouped(rest.length)} more` : "";
    this.#count(`In #, ${keyword} fits more than one path`, {
      uri,
      detail: `${taken} was taken, and not ${other}${more}`,
      hint: retryWithKeyword(this.conditions, keyword, other, "other-path"),
    });
  }

  /** Anything else that should be said, once. */
  remark(sentence: string, hint?: Hint): void {
    this.#remarks.set(sentence, hint);
  }

  /** Runs `judge` on one file that stands for so many alike, of which it is the first in key order. */
  forFiles<T>(count: number, judge: () => T): T {
    this.#weight = this.keywords.weight = count;
    try {
      return judge();
    } finally {
      this.#weight = this.keywords.weight = 1;
    }
  }

  /** All the notes. */
  async all(): Promise<Note[]> {
    return [
      ...await this.keywords.notes(),
      ...[...this.#tallies].sort().map(([what, tally]) => ({
        text: `${what.replace("#", counted(tally.count, "file"))}. ${aboutExample(tally)}.`
          .replace(/\?\.$/, "?"),
        hint: tally.example.hint,
      })),
      ...[...this.#remarks].map(([text, hint]) => ({ text, hint })),
      ...this.#skipped.size > 0 ? [this.#aboutSkipped()] : [],
    ];
  }

  #count(what: string, example: Example): void {
    const tally = this.#tallies.get(what) ?? { count: 0, example, lastUri: "" };
    if (tally.lastUri === example.uri || this.#weight === 0) return;
    // The first in key order, so that the note does not depend on which reply came first.
    this.#tallies.set(what, {
      count: tally.count + this.#weight,
      example: example.uri < tally.example.uri ? example : tally.example,
      lastUri: example.uri,
    });
  }

  #aboutSkipped(): Note {
    const kinds = [...this.#skipped].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
    const total = kinds.reduce((sum, [, count]) => sum + count, 0);
    const listed = kinds.slice(0, MAX_LISTED).map(([ending, count]) =>
      `${grouped(count)} ${ending}`
    );
    if (kinds.length > MAX_LISTED) listed.push("and more");
    const formats = [...this.#formatsSkipped].sort();
    const why = formats.length > 0 ? "of other formats" : "with no extension that s3peek knows";
    const text = `Skipped ${counted(total, "object")} ${why}: ${listed.join(", ")}.`;
    return { text, hint: { kind: "include-formats", formats } };
  }
}

function valueText(value: Value): string {
  return isScalar(value) ? shorten(String(value), 40) : "a list or a mapping";
}

function aboutExample({ count, example: { uri, has, detail } }: Tally): string {
  const isOnly = count === 1;
  if (has) return `${isOnly ? "" : "For example, "}${uri} has ${has}`;
  if (detail) return `${isOnly ? "In" : "For example, in"} ${uri}: ${detail}`;
  return exampleFileText(count, uri);
}
