import type { Hint, Note, NoteLevel } from "../../base/hint.ts";
import { counted, grouped, listText } from "../../base/units.ts";
import { formatNamed } from "../../formats/mod.ts";
import { type FieldValue, type KeywordMatch, type Part, Unknown } from "../../formats/part.ts";
import { type Clause, comparisonsOf, isMet } from "../conditions/clause.ts";
import { holds } from "../conditions/comparison.ts";
import { hasTimeInName, isTimeField, TIME_FROM_NAME } from "../names/mod.ts";
import {
  COMMON_FIELDS,
  type CommonField,
  fieldNamed,
  fieldServing,
  isHeaderField,
} from "../values/fields.ts";
import { exampleFileText } from "./example.ts";
import { nearestNames } from "./nearest.ts";
import { retryWithKeywords } from "./suggestions.ts";

/** Names are gathered from this many files, and this many from each, to offer for a missing keyword. */
const FILES_SAMPLED = 32;
const NAMES_SAMPLED = 3000;

/** What is asked of a part, to tell whether it lacks a keyword and what it has instead. */
export interface Searched {
  part: Part;
  lookup(keyword: string): KeywordMatch[];
  field(name: CommonField): FieldValue;
}

/** A file that was searched. */
export interface SearchedFile {
  uri: string;
  format: string;
  isMatch: boolean;
}

/** Some files that lack one keyword. */
interface Lack {
  files: number;
  /** The first of them in key order. */
  example: string;
  /** Whether one of them has it with no value. */
  isBlank: boolean;
  /** A common field that one of them has in its place. */
  field?: string;
  /** The pattern for the HDUs in which one of them was not searched. */
  otherHdus?: string;
  /** Set where it is a time that the name of one of them gives. */
  isInName?: boolean;
}

/** What is known of one keyword. */
interface Sought {
  keyword: string;
  /** The files that were searched for it. */
  searched: number;
  /** The formats of the files that have it, even those that were dropped. */
  seenIn: Set<string>;
  lack?: Lack;
  /** For each format, the files for which that may change the answer. */
  telling: Map<string, Lack>;
}

/** Counts the files that lack each keyword. */
export class MissingKeywords {
  /** How many files each recorded one stands for. */
  weight = 1;
  readonly #sought: Sought[];
  readonly #names = new Set<string>();
  readonly #tested: Set<string>;
  readonly #noFileHas: string;
  #files = 0;

  constructor(keywords: string[], private readonly conditions: Clause[], isByPosition = false) {
    this.#noFileHas = isByPosition ? "No file at the position has" : "No file has";
    this.#sought = keywords.map((keyword) => ({
      keyword,
      searched: 0,
      seenIn: new Set(),
      telling: new Map(),
    }));
    this.#tested = new Set(comparisonsOf(conditions).map(({ keyword }) => keyword));
  }

  /** Whether some keyword has been found in no file so far. */
  get hasUnseen(): boolean {
    return this.#sought.some(isUnseen);
  }

  /** The keywords that some file lacks, and none has had so far. */
  get unseen(): Set<string> {
    const lacking = this.#sought.filter((sought) => isUnseen(sought) && sought.lack);
    return new Set(lacking.map(({ keyword }) => keyword));
  }

  /** A file was read, and these of its parts were judged. */
  record({ uri, format, isMatch }: SearchedFile, parts: Searched[]): void {
    const [first] = parts;
    if (!first || this.weight === 0) return;
    for (const sought of this.#sought) {
      const isTested = this.#tested.has(sought.keyword);
      if (isTested || isMatch) sought.searched += this.weight;
      const lack = this.#search(sought, uri, format, parts);
      if (!lack) continue;
      const tells = isTested ? !isMatch && parts.some((part) => this.#mayMatch(part)) : isMatch;
      if (tells) sought.telling.set(format, sumOf(lack, sought.telling.get(format)));
    }
    this.#sampleNames(first);
  }

  /**
   * A file has failed the conditions early. It was read on only for keywords that no file has had.
   * Unless the part stands for the file, those would have come from HDUs that were never picked.
   */
  recordRuledOut({ uri, format }: SearchedFile, part: Searched, standsForFile: boolean): void {
    for (const sought of this.#sought) {
      const isTested = this.#tested.has(sought.keyword);
      if (isTested) sought.searched++;
      if (isTested || (standsForFile && isUnseen(sought))) {
        this.#search(sought, uri, format, [part]);
      }
    }
    if (standsForFile) this.#sampleNames(part);
  }

  /** A file was ruled out by its key, which gave these keywords. */
  recordUnread(keywords: string[]): void {
    for (const sought of this.#sought) {
      if (!keywords.includes(sought.keyword)) continue;
      sought.searched++;
      sought.seenIn.add("");
    }
  }

  /** The notes. `isUnexplained` says that a keyword was found nowhere, and is no slip for another. */
  async notes(): Promise<{ notes: Note[]; isUnexplained: boolean }> {
    const notes: Note[] = [];
    const unexplained: Lacking[] = [];
    const unseen = this.#sought.flatMap((sought) =>
      isUnseen(sought) && sought.lack ? [{ ...sought.lack, keyword: sought.keyword }] : []
    );
    const hasNoValue = ({ isBlank, keyword }: Lacking) => isBlank || fieldNamed(keyword);
    const valueless = unseen.filter(hasNoValue);
    const renamed = unseen.filter((lack) => !hasNoValue(lack) && lack.field);
    for (const lack of unseen.filter((lack) => !hasNoValue(lack) && !lack.field)) {
      const note = await this.#onSlip(lack.keyword);
      if (note) notes.push(note);
      else unexplained.push(lack);
    }
    const onAll = (lacks: Lacking[], lead: string, hintFor: (first: Lack) => Hint | undefined) => {
      if (lacks[0]) {
        notes.push({ text: `${lead} ${keywordsText(lacks, "or")}.`, hint: hintFor(lacks[0]) });
      }
    };
    onAll(valueless, `${this.#noFileHas} a value for`, () => hintOfNames(valueless));
    onAll(renamed, this.#noFileHas, () => this.#useFields(renamed));
    onAll(
      unexplained,
      this.#noFileHas,
      ({ otherHdus, example }) =>
        otherHdus ? { kind: "look-in-other-hdu" } : { kind: "list-keywords", uri: example },
    );
    notes.push(...this.#onSome("warning"), ...this.#onSome("info"));
    return { notes, isUnexplained: unexplained.length + valueless.length > 0 };
  }

  /** What a file has in place of a keyword. Undefined where it has the keyword. */
  #search(sought: Sought, uri: string, format: string, parts: Searched[]): Lack | undefined {
    const { keyword } = sought;
    const [first] = parts;
    if (parts.some((part) => hasValue(part, keyword))) sought.seenIn.add(format);
    else if (first) {
      const field = fieldNamed(keyword);
      // A value that cannot be used has a note of its own, with the reason.
      if (field && first.field(field) instanceof Unknown) return;
      const wanted = !field ? { keyword } : isHeaderField(field) ? { field } : undefined;
      const lack = {
        files: this.weight,
        example: uri,
        isBlank: first.lookup(keyword).length > 0,
        field: sought.telling.get(format)?.field ?? fieldInPlaceOf(keyword, first),
        otherHdus: wanted && first.part.unsearched?.(wanted)?.pattern,
        isInName: isTimeField(field) && hasTimeInName(uri),
      };
      sought.lack = sumOf(lack, sought.lack);
      return lack;
    }
  }

  /** Whether a part would meet the conditions, if each keyword that it lacks had the right value. */
  #mayMatch(part: Searched): boolean {
    return this.conditions.every((clause) =>
      isMet(clause, (test) =>
        holds(test, part.lookup(test.keyword)) ||
        // `PUPIL!=null` asks which files have it, so that some do not is no news.
        (!test.isNullTest && !hasValue(part, test.keyword)))
    );
  }

  #sampleNames({ part }: Searched): void {
    if (++this.#files > FILES_SAMPLED || !this.hasUnseen) return;
    for (const { name } of Iterator.from(part.keywords()).take(NAMES_SAMPLED)) {
      this.#names.add(name);
    }
  }

  #useFields(lacks: Lacking[]): Hint | undefined {
    const fields = lacks.flatMap(({ keyword, field }) =>
      field ? [[keyword, `@${field}`] as const] : []
    );
    if (fields.length > 0) {
      return retryWithKeywords(this.conditions, new Map(fields), "common-field");
    }
  }

  /** A note for each set of files that lack some keywords which others have. */
  #onSome(level: NoteLevel): Note[] {
    const lacks = this.#sought.filter((sought) => !isUnseen(sought)).flatMap((sought) => {
      const own = [...sought.telling].filter((entry) => levelOf(sought, ...entry) === level);
      if (own.length === 0) return [];
      const lack = own.map(([, lack]) => lack).reduce(sumOf);
      return [{ ...lack, keyword: sought.keyword, searched: sought.searched }];
    });
    const bySameFiles = Map.groupBy(
      lacks,
      ({ files, example, isBlank }) => `${files} ${isBlank} ${example}`,
    );
    return [...bySameFiles.values()].flatMap((same) =>
      same.slice(0, 1).map(({ files, searched, example, isBlank, otherHdus }): Note => {
        const share = `${grouped(files)} of ${counted(searched, "file")}`;
        const verb = `${files === 1 ? "lacks" : "lack"}${isBlank ? " a value for" : ""}`;
        const inOtherHdus = otherHdus && level === "warning"
          ? { kind: "judge-each-hdu", pattern: otherHdus } as const
          : undefined;
        return {
          text: `${share} ${verb} ${keywordsText(same, "and")}. ${
            exampleFileText(files, example)
          }.`,
          hint: this.#useFields(same) ?? hintOfNames(same) ?? inOtherHdus,
          level,
        };
      })
    );
  }

  /** The note for a keyword that is likely a slip for something else. */
  async #onSlip(keyword: string): Promise<Note | undefined> {
    const lead = `${this.#noFileHas} ${keyword}.`;
    const pieces = keyword.split(/\s*,\s*/).filter(Boolean);
    if (pieces.length > 1 && !keyword.includes(":")) {
      return { text: lead, hint: { kind: "split-keywords", keywords: pieces } };
    }
    if (keyword.startsWith("@")) {
      const fields = COMMON_FIELDS.map((name) => `@${name}`).join(", ");
      return { text: `${lead} The common fields are ${fields}.` };
    }
    const names = await nearestNames(keyword, [...this.#names]);
    if (names.length === 0 || names.includes(keyword)) return;
    return { text: `${lead} Did you mean ${names.join(" or ")}?` };
  }
}

type Lacking = Lack & { keyword: string };

/** Files of a format that never has a keyword are of another kind, unless they have it by another name. */
function levelOf({ keyword, seenIn }: Sought, format: string, { field }: Lack): NoteLevel {
  const isOfSky = (name: string) => formatNamed(name)?.states?.includes("sky");
  const couldHaveIt = seenIn.has(format) || (field && !formatNamed(format)?.isSidecar) ||
    (isOfSky(format) && fieldNamed(keyword) && seenIn.values().some(isOfSky));
  return couldHaveIt ? "warning" : "info";
}

function isUnseen({ seenIn }: Sought): boolean {
  return seenIn.size === 0;
}

function hasValue(part: Searched, keyword: string): boolean {
  return part.lookup(keyword).some(({ value }) => value !== null);
}

function sumOf(one: Lack, other: Lack | undefined): Lack {
  if (!other) return one;
  return {
    files: one.files + other.files,
    example: one.example < other.example ? one.example : other.example,
    isBlank: one.isBlank || other.isBlank,
    field: one.field ?? other.field,
    otherHdus: one.otherHdus ?? other.otherHdus,
    isInName: one.isInName || other.isInName,
  };
}

function hintOfNames(lacks: Lack[]): Hint | undefined {
  return lacks.some(({ isInName }) => isInName) ? TIME_FROM_NAME : undefined;
}

function keywordsText(lacks: Lacking[], conjunction: "and" | "or"): string {
  return listText(lacks.map(({ keyword }) => keyword), conjunction);
}

function fieldInPlaceOf(keyword: string, part: Searched): string | undefined {
  const field = fieldServing(keyword);
  const value = field && part.field(field);
  return value === undefined || value === null || value instanceof Unknown ? undefined : field;
}
