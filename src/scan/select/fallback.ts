/**
 * A folder with none of the default formats gives every other. That is known only when its listing
 * has ended, so it is then listed again: holding its keys would take memory for each file.
 * @module
 */
import type { FormatKind } from "../../formats/kind.ts";
import { nameParts } from "../../formats/names.ts";
import type { Location } from "../../store/location.ts";
import type { Entry } from "../../store/store.ts";
import type { ScanNotes } from "../notes/mod.ts";
import { type Candidate, candidateAt } from "./candidate.ts";
import { bookkeepingIn, chooseAsFallback, isCertainlyWanted } from "./rules.ts";

/** The default formats are looked for in this many objects whose names do not tell. */
const MAX_UNCERTAIN_TRIED = 8;

/** Watches the first listing of a folder, to decide whether its other formats count. */
export class Fallback {
  #hasDefault = false;
  readonly #uncertain: Candidate[] = [];
  /** The objects of other formats, by their endings. */
  readonly #others = new Map<string, { key: string; format?: FormatKind; count: number }>();

  /** A candidate of a default format was listed, or one that may be. */
  sawCandidate(candidate: Candidate): void {
    if (isCertainlyWanted(candidate)) this.#hasDefault = true;
    else if (this.#uncertain.length < MAX_UNCERTAIN_TRIED) this.#uncertain.push(candidate);
  }

  /** An object of another format was listed. */
  sawOther(key: string, format: FormatKind | undefined): void {
    const { extension } = nameParts(key);
    const others = this.#others.get(extension) ?? { key, format, count: 0 };
    others.count++;
    this.#others.set(extension, others);
  }

  /** Whether the other formats count. If not, they are noted as skipped. */
  async applies(
    isDefault: (candidate: Candidate) => Promise<boolean>,
    notes: ScanNotes,
  ): Promise<boolean> {
    if (this.#others.size === 0) return false;
    if (!this.#hasDefault && !(await Promise.all(this.#uncertain.map(isDefault))).includes(true)) {
      return true;
    }
    for (const { key, format, count } of this.#others.values()) {
      notes.skipped.add(key, format, count);
    }
    return false;
  }
}

/** The candidates of the other formats, in the second listing of a folder. Its only folders are stores. */
export async function* otherCandidates(
  location: Location,
  base: string,
  batches: AsyncIterable<Entry[]>,
): AsyncGenerator<Candidate[]> {
  const candidateOf = ({ key, isFolder }: Entry): Candidate[] => {
    const isData = isFolder || !bookkeepingIn(key.slice(base.length));
    const choice = isData && chooseAsFallback(key);
    return choice ? [{ ...candidateAt({ ...location, key }), ...choice }] : [];
  };
  for await (const entries of batches) yield entries.flatMap(candidateOf);
}
