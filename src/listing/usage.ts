import { byteSize, counted } from "../base/units.ts";
import { compareKeys, type Entry } from "../store/store.ts";

/** A count of objects and their bytes. */
export interface Total {
  objects: number;
  /** The sum of the sizes that are known exactly. */
  size_bytes: number;
  /** How many objects have no exact size, where any have none. */
  unsized_objects?: number;
}

/** A total, with the sum of the rounded sizes that it leaves out. */
export interface RoughTotal extends Total {
  roughBytes: number;
}

/** The total below a folder, and those of its child folders. */
export interface FolderUsage extends RoughTotal {
  key: string;
  children: FolderUsage[];
}

/** What `du` reports. */
export interface Usage extends FolderUsage {
  storage_classes: Map<string, Total>;
}

interface Tally extends RoughTotal {
  children: Map<string, Tally>;
}

/**
 * Adds up a recursive listing of `base`, by child folder down to `depth` and by storage class. An
 * object whose class is not listed is of the `usualClass`, if there is one. Once `maxFolders` have a
 * total, further ones get none, unless they are children of `base`.
 */
export async function addUp(
  batches: AsyncIterable<Entry[]>,
  base: string,
  { depth, maxFolders = Infinity, usualClass, onBatch }: {
    depth: number;
    maxFolders?: number;
    usualClass?: string;
    onBatch?: (soFar: RoughTotal) => void;
  },
): Promise<Usage> {
  const root = emptyTally();
  const classes = new Map<string, Tally>();
  let folders = 0;
  for await (const entries of batches) {
    for (const entry of entries) {
      const { key, isFolder } = entry;
      if (isFolder) continue;
      let tally = count(root, entry);
      for (let level = 0, start = base.length; level < depth; level++) {
        const end = key.indexOf("/", start) + 1;
        if (end === 0) break;
        const name = key.slice(start, end);
        if (!tally.children.has(name) && ++folders > maxFolders && level > 0) break;
        tally = count(childOf(tally.children, name), entry);
        start = end;
      }
      const storageClass = entry.storageClass ?? usualClass;
      if (storageClass) count(childOf(classes, storageClass), entry);
    }
    onBatch?.(root);
  }
  const storage_classes = new Map(
    sorted(classes).map(([name, { objects, size_bytes }]) => [name, { objects, size_bytes }]),
  );
  return { ...folderUsage(base, root), storage_classes };
}

/** A total of nothing. */
export function emptyTotal(): RoughTotal {
  return { objects: 0, size_bytes: 0, roughBytes: 0 };
}

/** Adds an object to a total, and gives that. */
export function count<T extends RoughTotal>(
  total: T,
  { size, roughSize = 0 }: Pick<Entry, "size" | "roughSize">,
): T {
  total.objects++;
  total.size_bytes += size ?? 0;
  total.roughBytes += roughSize;
  if (size === null) total.unsized_objects = (total.unsized_objects ?? 0) + 1;
  return total;
}

/** Some totals as one. */
export function sumOfTotals(totals: RoughTotal[]): RoughTotal {
  const sum = (field: keyof RoughTotal) => totals.reduce((all, one) => all + (one[field] ?? 0), 0);
  return {
    objects: sum("objects"),
    size_bytes: sum("size_bytes"),
    roughBytes: sum("roughBytes"),
    unsized_objects: sum("unsized_objects") || undefined,
  };
}

/** What a total leaves out, if anything. */
export function unsizedNote({ unsized_objects, roughBytes }: RoughTotal): string | undefined {
  if (!unsized_objects) return;
  const guess = roughBytes > 0
    ? ` Their rounded sizes add up to about ${byteSize(roughBytes)}.`
    : "";
  return `The bytes of ${
    counted(unsized_objects, "object")
  } could not be counted, as the listing gives no exact size.${guess}`;
}

function emptyTally(): Tally {
  return { ...emptyTotal(), children: new Map() };
}

function childOf(children: Map<string, Tally>, name: string): Tally {
  let child = children.get(name);
  // A copy of the name, since a slice of it would keep its whole page of the listing in memory.
  if (!child) children.set(structuredClone(name), child = emptyTally());
  return child;
}

function sorted(tallies: Map<string, Tally>): [string, Tally][] {
  return [...tallies].sort(([a], [b]) => compareKeys(a, b));
}

function folderUsage(key: string, { children, ...total }: Tally): FolderUsage {
  return {
    key,
    ...total,
    children: sorted(children).map(([name, child]) => folderUsage(key + name, child)),
  };
}
