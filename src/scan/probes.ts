import { folderOf } from "../store/location.ts";

/** This many objects of a folder are tried before the rest wait for how those turned out. */
const INITIAL_PROBES = 8;
/** The failed probes that a whole scan may make, beyond one for each that found a file. */
const MAX_MISSES = 256;

/** Bounds what is spent on reading objects with no extension to see what they are. */
export class Probes {
  #firstTries = new Map<string, Promise<unknown>[]>();
  #spare = MAX_MISSES;

  /** What `probe` gives, which is undefined for a miss, or "untried". */
  async attempt<T>(
    key: string,
    probe: () => Promise<T | undefined>,
  ): Promise<T | undefined | "untried"> {
    if (this.#spare <= 0) return "untried";
    const first = this.#firstTries.get(folderOf(key)) ?? [];
    this.#firstTries.set(folderOf(key), first);
    const isEarly = first.length < INITIAL_PROBES;
    if (!isEarly && !(await Promise.all(first)).some(Boolean)) return "untried";
    const result = probe();
    const isHit = result.then((found) => found !== undefined, () => false).then((isHit) => {
      this.#spare += isHit ? 1 : -1;
      return isHit;
    });
    if (isEarly) first.push(isHit);
    return result;
  }
}
