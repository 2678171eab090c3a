import { folderOf } from "../store/location.ts";

/** This many objects of a folder are tried before the rest wait for how those turned out. */
const INITIAL_PROBES = 8;
/** The failed probes that a whole scan may make, beyond one for each that found a file. */
const MAX_MISSES = 256;

/** Bounds what is spent on reading objects with no extension to see what they are. */
export class Probes {
  #firstTries = new Map<string, Promise<unknown>[]>();
  #spare = MAX_MISSES;

  /** What `probe` gives, or undefined where it is not tried. */
  async attempt<T>(
    key: string,
    probe: () => Promise<T>,
    isHit: (found: T) => boolean,
  ): Promise<T | undefined> {
    if (this.#spare <= 0) return;
    const first = this.#firstTries.get(folderOf(key)) ?? [];
    this.#firstTries.set(folderOf(key), first);
    const isEarly = first.length < INITIAL_PROBES;
    if (!isEarly && !(await Promise.all(first)).some(Boolean)) return;
    const result = probe();
    const hit = result.then(isHit).then((hit) => {
      this.#spare += hit ? 1 : -1;
      return hit;
    });
    if (isEarly) first.push(hit);
    return result;
  }
}
