import { folderOf } from "../../store/location.ts";

/** This many objects of a folder are tried before the rest wait for how those turned out. */
const INITIAL_PROBES = 8;
/** The failed probes that a whole scan may make, beyond one for each that found a file. */
const MAX_MISSES = 256;

/** Bounds what is spent on reading objects with no extension to see what they are. */
export class Probes {
  #firstTries = new Map<string, { order: number; hit: Promise<boolean> }[]>();
  #spare = MAX_MISSES;

  /** What `probe` gives, or undefined where it is not tried. It waits only for files earlier in `order`. */
  async attempt<T>(
    key: string,
    order: number,
    probe: () => Promise<T>,
    isHit: (found: T) => boolean,
  ): Promise<T | undefined> {
    if (this.#spare <= 0) return;
    const first = this.#firstTries.get(folderOf(key)) ?? [];
    this.#firstTries.set(folderOf(key), first);
    const isEarly = first.length < INITIAL_PROBES;
    const earlier = isEarly
      ? []
      : first.flatMap((other) => other.order <= order ? [other.hit] : []);
    if (earlier.length > 0 && !(await Promise.all(earlier)).some(Boolean)) return;
    const result = probe();
    const hit = result.then(isHit).then((hit) => {
      this.#spare += hit ? 1 : -1;
      return hit;
    });
    if (isEarly) first.push({ order, hit });
    return result;
  }
}
