/**
 * A folder with none of the default formats gives every other. That is known only when its listing
 * has ended, so it is then listed again: holding its keys would take memory for each file.
 * @module
 */
import { formatByName, formatsSharing, isNamedAsStore } from "../formats/mod.ts";
import { isBareName, nameParts } from "../formats/names.ts";
import { loggedTableOf, sidecarPart } from "../formats/sidecars.ts";
import type { Location } from "../store/location.ts";
import type { Entry } from "../store/store.ts";
import type { ScanNotes } from "./notes.ts";
import { type Target, targetAt } from "./target.ts";

/** The default formats are looked for in this many objects whose names do not tell. */
const MAX_UNCERTAIN_TRIED = 8;

/** Watches the first listing of a folder, to decide whether its other formats count. */
export class Fallback {
  #hasDefault = false;
  readonly #uncertain: Target[] = [];
  /** The objects of other formats, by their endings. */
  readonly #others = new Map<string, { key: string; format?: string; count: number }>();

  /** A target of a default format was listed, or one that may be. */
  sawTarget(target: Target): void {
    if (!target.mayBe) this.#hasDefault = true;
    else if (this.#uncertain.length < MAX_UNCERTAIN_TRIED) this.#uncertain.push(target);
  }

  /** An object of another format was listed. */
  sawOther(key: string, format: string | undefined): void {
    const { extension } = nameParts(key);
    const others = this.#others.get(extension) ?? { key, format, count: 0 };
    others.count++;
    this.#others.set(extension, others);
  }

  /** Whether the other formats count. If not, they are noted as skipped. */
  async applies(
    isDefault: (target: Target) => Promise<boolean>,
    notes: ScanNotes,
  ): Promise<boolean> {
    if (this.#others.size === 0) return false;
    if (!this.#hasDefault && !(await Promise.all(this.#uncertain.map(isDefault))).includes(true)) {
      return true;
    }
    for (const { key, format, count } of this.#others.values()) notes.skipped(key, format, count);
    return false;
  }
}

/** Whether an object's name promises a format of files, or allows one. */
export function isOfKnownFormat(key: string): boolean {
  const named = formatByName(key);
  return named ? !isNamedAsStore(key) : !isBareName(key) && formatsSharing(key).length > 0;
}

/** The targets of the other formats, in the second listing of a folder. Its only folders are stores. */
export async function* otherTargets(
  place: Location,
  base: string,
  batches: AsyncIterable<Entry[]>,
): AsyncGenerator<Target[]> {
  const targetOf = ({ key, isFolder }: Entry): Target[] => {
    if (isFolder) return [targetAt({ ...place, key })];
    const path = key.slice(base.length);
    if (sidecarPart(path) || loggedTableOf(path) !== undefined || !isOfKnownFormat(key)) return [];
    const named = formatByName(key);
    const kinds = named ? [named] : formatsSharing(key);
    if (kinds.some(({ isScanned }) => isScanned)) return [];
    return [{ ...targetAt({ ...place, key }), mayBe: named ? undefined : kinds }];
  };
  for await (const entries of batches) yield entries.flatMap(targetOf);
}
