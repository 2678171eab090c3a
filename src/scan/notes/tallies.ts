/**
 * Counts the files that each thing happened to, so that one cause gives one note.
 * @module
 */
import type { Hint, Note, NoteLevel } from "../../base/hint.ts";
import { counted, listText } from "../../base/units.ts";
import { exampleFileText } from "./example.ts";

/** What a note is only of use for: a search of Parquet tables, or one that counts their rows. */
export type Topic = "tables" | "rows";

/** A note, with what an index needs in order to tell which searches it bears on. */
export interface ScopedNote extends Note {
  /** How the URI of each file that it concerns starts. */
  about?: string;
  topic?: Topic;
}

/** What can be said of an event, beside its sentence. */
export interface Particulars {
  /** What was found in the file. */
  detail?: string;
  /** The value that the file has. */
  has?: string;
  hint?: Hint;
  /** A function is asked when the scan has ended. */
  level?: NoteLevel | (() => NoteLevel);
  topic?: Topic;
  /** It takes the place of `{}`. Subjects that share their files share a note. */
  subject?: string;
  /** Keeps apart the events of one sentence whose levels may differ. */
  group?: string;
}

/** The particulars of what could not have changed the answer. */
export const ROUTINE = { level: "info" } as const;

/** How often something happened, with the particulars of the first file in key order. */
interface Tally extends Particulars {
  what: string;
  count: number;
  uri: string;
  about: string;
  /** The last file that was counted, since each of its HDUs may report the same. */
  lastUri: string;
}

/** The tallies of one scan. */
export class Tallies {
  readonly #tallies = new Map<string, Tally>();

  /** `what` is a sentence in which `#` stands for `3 files`. */
  add(what: string, uri: string, particulars: Particulars, count: number): void {
    const { subject, group, level } = particulars;
    const key = [what, subject, group, level === "info"].join("\0");
    const known = this.#tallies.get(key);
    if (known?.lastUri === uri || count === 0) return;
    const own = { ...particulars, what, count, uri, about: uri, lastUri: uri };
    this.#tallies.set(key, known ? { ...sumOf(known, own), lastUri: uri } : own);
  }

  /** A note for each cause. */
  notes(): ScopedNote[] {
    const settled = [...this.#tallies].sort(([a], [b]) => a < b ? -1 : 1).map(([, tally]) => ({
      ...tally,
      level: typeof tally.level === "function" ? tally.level() : tally.level,
    }));
    const alike = <T extends Tally>(tallies: T[], keyOf: (tally: T) => unknown[]) => [
      ...Map.groupBy(
        tallies,
        (tally) => [tally.what, tally.level === "info", ...keyOf(tally)].join("\0"),
      )
        .values(),
    ];
    const summed = alike(settled, ({ subject }) => [subject]).map((same) => same.reduce(sumOf));
    return alike(summed, ({ count, uri }) => [count, uri]).flatMap((same) =>
      same.slice(0, 1).map((tally) => {
        const { level, hint, topic, about } = tally;
        const subjects = same.map(({ subject = "" }) => subject);
        return { text: sentenceOf(tally, subjects), level, hint, topic, about };
      })
    );
  }
}

/** The example is the first in key order, so that a note does not depend on which reply came first. */
function sumOf<T extends Tally>(one: T, other: T): T {
  let shared = 0;
  while (shared < one.about.length && one.about[shared] === other.about[shared]) shared++;
  const about = one.about.slice(0, shared);
  const [first, later] = other.uri < one.uri ? [other, one] : [one, other];
  return { ...first, hint: first.hint ?? later.hint, count: one.count + other.count, about };
}

function sentenceOf({ what, count, uri, has, detail }: Tally, subjects: string[]): string {
  const lead = what.replace("#", counted(count, "file"))
    .replace(
      /\{\}( is)?/,
      (all, verb = "") =>
        subjects[0]
          ? listText(subjects, "and") + (verb && subjects.length > 1 ? " are" : verb)
          : all,
    );
  const isOnly = count === 1;
  const example = has
    ? `${isOnly ? "" : "For example, "}${uri} has ${has}`
    : detail
    ? `${isOnly ? "In" : "For example, in"} ${uri}: ${detail.replace(/\.$/, "")}`
    : exampleFileText(count, uri);
  return `${lead}. ${example}.`.replace(/\?\.$/, "?");
}
