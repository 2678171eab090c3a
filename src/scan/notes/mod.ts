/**
 * What a scan has to say at its end. A note is a warning only where the answer may be wrong or
 * incomplete, and the user can do something about it.
 * @module
 */
import { shorten } from "../../base/section.ts";
import { grouped } from "../../base/units.ts";
import { isScalar, type Value } from "../../base/value.ts";
import type { Question } from "../../formats/kind.ts";
import { formatNamed } from "../../formats/mod.ts";
import type { Targets } from "../../sky/targets.ts";
import { type Clause, comparisonsOf } from "../conditions/clause.ts";
import type { Comparison, NearMiss } from "../conditions/comparison.ts";
import { READ_AS_NUMBER } from "../values/against_literal.ts";
import { MissedTargets } from "./missed_targets.ts";
import { MissingKeywords } from "./missing_keywords.ts";
import { SeenValues } from "./seen_values.ts";
import { SkippedObjects } from "./skipped.ts";
import { retryWithComparison, retryWithKeywords } from "./suggestions.ts";
import { type Particulars, type ScopedNote, Tallies, type Topic } from "./tallies.ts";

/** What a scan asks, as far as that decides which notes matter. */
export interface Asked {
  /** Those for which it counts the files that lack them. */
  keywords?: string[];
  conditions?: Clause[];
  areFormatsNamed?: boolean;
  /** Set where the answer takes in the objects that were not read. */
  countsSkipped?: boolean;
  /** Set in a search by position, which tests the values of only some of the files. */
  isByPosition?: boolean;
  /** Set in a search for a list of targets. */
  targets?: Targets;
  /** The topics that have no bearing on it. */
  ignores?: Topic[];
}

/** What a scan skipped, missed or could not compare, to be said once at the end. */
export class ScanNotes {
  readonly keywords: MissingKeywords;
  readonly skipped: SkippedObjects;
  readonly seen: SeenValues;
  readonly missed?: MissedTargets;
  readonly #conditions: Clause[];
  readonly #tallies = new Tallies();
  readonly #remarks = new Map<string, ScopedNote>();
  readonly #answered = new Map<Question, Set<string>>();
  /** The keywords for which some note already says why they do not match. */
  readonly #explained = new Set<string>();
  #weight = 1;

  constructor(private readonly asked: Asked = {}) {
    const { keywords = [], conditions = [], areFormatsNamed = false, isByPosition } = asked;
    this.#conditions = conditions;
    this.keywords = new MissingKeywords(keywords, conditions, isByPosition);
    this.missed = asked.targets && new MissedTargets(asked.targets);
    this.skipped = new SkippedObjects(areFormatsNamed);
    this.seen = new SeenValues(conditions, isByPosition);
    for (const { caution, keyword } of comparisonsOf(conditions)) {
      if (!caution) continue;
      this.remark(caution);
      this.#explained.add(keyword);
    }
  }

  /** Something happened to a file. `what` is a sentence in which `#` stands for `3 files`. */
  tally(what: string, uri: string, particulars: Particulars = {}): void {
    this.#tallies.add(what, uri, particulars, this.#weight);
  }

  /** A file of this format could be judged. */
  answered(question: Question, format: string): void {
    this.#answered.set(question, (this.#answered.get(question) ?? new Set()).add(format));
  }

  /**
   * A file could not be judged. If it states nothing at all, and no other file of its format does
   * either, it is taken to be a companion of those that could be judged.
   */
  unanswered(
    question: Question,
    what: string,
    file: { uri: string; format: string; statesNothing: boolean } & Particulars,
  ): void {
    const { uri, format, statesNothing, level: given, ...particulars } = file;
    const mayBeCompanion = statesNothing && !formatNamed(format)?.states?.includes(question);
    const level = () => {
      const answering = this.#answered.get(question);
      // A table with no RA and Dec is of another kind than one that has them.
      const isOfOtherKind = answering && (question === "sky" || !answering.has(format));
      return mayBeCompanion && isOfOtherKind ? "info" : "warning";
    };
    this.tally(what, uri, { ...particulars, level: given ?? level, group: format });
  }

  /** A value could not be compared as a comparison asks, or only on an assumption. */
  doubted(typed: Comparison, uri: string, value: Value, caveat: string, wasCompared = false): void {
    const what = wasCompared ? "had to be interpreted" : "could not be compared as asked";
    if (!wasCompared) this.#explained.add(typed.keyword);
    this.tally(`In #, the value ${what} in {}`, uri, {
      subject: typed.text,
      has: `${valueText(value)}: ${caveat}`,
      level: caveat === READ_AS_NUMBER ? "info" : "warning",
    });
  }

  /** A value would have matched a looser comparison than the one that was typed. */
  nearlyMatched(typed: Comparison, miss: NearMiss, uri: string, value: Value): void {
    this.#explained.add(typed.keyword);
    this.tally(`In #, the value ${miss.relation} {}`, uri, {
      subject: typed.text,
      has: Array.isArray(value) ? undefined : valueText(value),
      hint: retryWithComparison(this.#conditions, typed, miss.comparison.text, "near-miss"),
    });
  }

  /** A short path fits all of these, and the first was taken. */
  ambiguous(keyword: string, uri: string, [taken, other = "", ...rest]: string[]): void {
    const more = rest.length > 0 ? ` or ${grouped(rest.length)} more` : "";
    this.tally(`In #, ${keyword} fits more than one path`, uri, {
      detail: `${taken} was taken, and not ${other}${more}`,
      hint: retryWithKeywords(this.#conditions, new Map([[keyword, other]]), "other-path"),
    });
  }

  /** Anything else that should be said, once. */
  remark(text: string, rest: Omit<ScopedNote, "text"> = {}): void {
    this.#remarks.set(text, { ...rest, text });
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
  async all(): Promise<ScopedNote[]> {
    const { notes: onKeywords, isUnexplained } = await this.keywords.notes();
    const notes: ScopedNote[] = [
      ...onKeywords,
      ...this.#tallies.notes(),
      ...this.#remarks.values(),
      ...await this.seen.notes(this.#explained.union(this.keywords.unseen)),
      ...this.asked.countsSkipped ? [] : this.skipped.notes(isUnexplained),
      ...this.missed?.notes() ?? [],
    ];
    const { ignores = [] } = this.asked;
    return notes.map((note) =>
      note.topic && ignores.includes(note.topic) ? { ...note, level: "info" } : note
    );
  }
}

function valueText(value: Value): string {
  return isScalar(value) ? shorten(String(value), 40) : "a list or a mapping";
}
