import type { Hint, Note } from "../../base/hint.ts";
import { counted, grouped } from "../../base/units.ts";
import { type FieldValue, type KeywordMatch, type Part, Unknown } from "../../formats/part.ts";
import { comparisonsOf, type Condition } from "../conditions/mod.ts";
import { exampleFileText } from "./example.ts";
import { COMMON_FIELDS, type CommonField, fieldNamed, fieldServing } from "../values/fields.ts";
import { retryWithKeyword } from "./suggestions.ts";

/** Names are gathered from this many files, and this many from each, to offer for a missing keyword. */
const FILES_SAMPLED = 32;
const NAMES_SAMPLED = 3000;

/** What is asked of a part, to tell whether it lacks a keyword and what it has instead. */
export interface Searched {
  part: Part;
  lookup(keyword: string): KeywordMatch[];
  field(name: CommonField): FieldValue;
}

/** The files that lack one keyword. */
interface Lack {
  files: number;
  /** The files that were searched for it. */
  searched: number;
  /** Whether any file has it, even one that was dropped. */
  isSeen?: boolean;
  /** The first of them in key order. */
  example?: string;
  /** Whether one of them has it with no value. */
  isBlank?: boolean;
  /** A common field that one of them has in its place. */
  field?: string;
}

/** Counts the files that lack each keyword. */
export class MissingKeywords {
  /** How many files each recorded one stands for. */
  weight = 1;
  readonly #lacks: Map<string, Lack>;
  readonly #names = new Set<string>();
  readonly #tested: Set<string>;
  #files = 0;

  constructor(keywords: string[], private readonly conditions: Condition[]) {
    this.#lacks = new Map(keywords.map((keyword) => [keyword, { files: 0, searched: 0 }]));
    this.#tested = new Set(comparisonsOf(conditions).map(({ keyword }) => keyword));
  }

  /** Whether some keyword has been found in no file so far. */
  get hasUnseen(): boolean {
    return this.#lacks.values().some(({ isSeen }) => !isSeen);
  }

  /** A file was read, and these of its parts were judged. */
  record(uri: string, parts: Searched[]): void {
    const [first] = parts;
    if (!first || this.weight === 0) return;
    for (const [keyword, lack] of this.#lacks) {
      lack.searched += this.weight;
      if (this.#search(keyword, lack, parts)) continue;
      lack.files += this.weight;
      if (lack.example === undefined || uri < lack.example) lack.example = uri;
    }
    this.#sampleNames(first);
  }

  /** A file has failed the conditions early. It was read on only for keywords that no file has had. */
  recordRuledOut(part: Searched): void {
    for (const [keyword, lack] of this.#lacks) {
      if (this.#tested.has(keyword)) lack.searched++;
      if (!lack.isSeen) this.#search(keyword, lack, [part]);
    }
    this.#sampleNames(part);
  }

  /** A note for each keyword that some or all of the files lack. */
  async notes(): Promise<Note[]> {
    const notes: Note[] = [];
    for (const [keyword, lack] of this.#lacks) {
      if (this.#files > 0 && !lack.isSeen) notes.push(await this.#aboutAll(keyword, lack));
      else if (lack.files > 0 && !this.#isMeantToLack(keyword)) {
        notes.push(this.#aboutSome(keyword, lack));
      }
    }
    return notes;
  }

  /** Whether one of a file's parts has the keyword. If none does, it notes what they have instead. */
  #search(keyword: string, lack: Lack, parts: Searched[]): boolean {
    const has = parts.some((part) => part.lookup(keyword).some(({ value }) => value !== null));
    const [first] = parts;
    lack.isSeen ||= has;
    if (has || !first) return has;
    lack.isBlank ||= first.lookup(keyword).length > 0;
    lack.field ??= fieldInPlaceOf(keyword, first);
    return false;
  }

  #sampleNames({ part }: Searched): void {
    if (++this.#files > FILES_SAMPLED || !this.hasUnseen) return;
    for (const { name } of Iterator.from(part.keywords()).take(NAMES_SAMPLED)) {
      this.#names.add(name);
    }
  }

  /** `PUPIL=null` asks which files lack it, so that some do is no news. */
  #isMeantToLack(keyword: string): boolean {
    const tests = comparisonsOf(this.conditions).filter((test) => test.keyword === keyword);
    return tests.length > 0 && tests.every(({ isNullTest }) => isNullTest);
  }

  #useField(keyword: string, field: string): Hint {
    return retryWithKeyword(this.conditions, keyword, `@${field}`, "common-field");
  }

  #aboutSome(keyword: string, { files, searched, example = "", isBlank, field }: Lack): Note {
    const verb = files === 1 ? "lacks" : "lack";
    const share = `${grouped(files)} of ${counted(searched, "file")}`;
    const which = exampleFileText(files, example);
    const text = `${share} ${verb} ${isBlank ? "a value for " : ""}${keyword}. ${which}.`;
    return { text, hint: field ? this.#useField(keyword, field) : undefined };
  }

  async #aboutAll(keyword: string, { isBlank, field }: Lack): Promise<Note> {
    if (isBlank || fieldNamed(keyword)) return { text: `No file has a value for ${keyword}.` };
    const lead = `No file has ${keyword}.`;
    if (field) return { text: lead, hint: this.#useField(keyword, field) };
    const pieces = keyword.split(/\s*,\s*/).filter(Boolean);
    if (pieces.length > 1 && !keyword.includes(":")) {
      return { text: lead, hint: { kind: "split-keywords", keywords: pieces } };
    }
    if (keyword.startsWith("@")) {
      const fields = COMMON_FIELDS.map((name) => `@${name}`).join(", ");
      return { text: `${lead} The common fields are ${fields}.` };
    }
    const names = await nearestNames(keyword, [...this.#names]);
    if (names.length === 0 || names.includes(keyword)) {
      return { text: lead, hint: { kind: "look-in-other-hdu" } };
    }
    return { text: `${lead} Did you mean ${names.join(" or ")}?` };
  }
}

function fieldInPlaceOf(keyword: string, part: Searched): string | undefined {
  const field = fieldServing(keyword);
  const value = field && part.field(field);
  return value === undefined || value === null || value instanceof Unknown ? undefined : field;
}

async function nearestNames(keyword: string, names: string[]): Promise<string[]> {
  const { distance } = await import("fastest-levenshtein");
  const wanted = keyword.slice(keyword.indexOf(":") + 1).toUpperCase().replaceAll(" ", ".");
  const depth = wanted.split(".").length;
  const near = names.map((name) => {
    const whole = name.toUpperCase().replaceAll(" ", ".");
    const edits = Math.min(
      distance(wanted, whole),
      distance(wanted, whole.split(".").slice(-depth).join(".")),
    );
    const isPart = wanted.length > 2 && whole.includes(wanted);
    return { name, edits: isPart ? Math.min(edits, 2) : edits };
  }).filter(({ edits }) => edits <= Math.max(2, wanted.length / 4) && edits < wanted.length)
    .sort((a, b) => a.edits - b.edits || (a.name < b.name ? -1 : 1));
  return near.filter(({ edits }) => edits === near[0]?.edits).slice(0, 3).map(({ name }) => name);
}
