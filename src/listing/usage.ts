import { compareKeys, type Entry } from "../store/store.ts";

/** A count of objects and their bytes. */
export interface Total {
  objects: number;
  size_bytes: number;
}

/** The total below a folder, and those of its child folders. */
export interface FolderUsage extends Total {
  key: string;
  children: FolderUsage[];
}

/** What `du` reports. */
export interface Usage extends FolderUsage {
  storage_classes: Map<string, Total>;
}

interface Tally extends Total {
  children: Map<string, Tally>;
}

/** Adds up a recursive listing of `base`, by child folder down to `depth` and by storage class. */
export async function addUp(
  batches: AsyncIterable<Entry[]>,
  base: string,
  depth: number,
  onBatch?: (soFar: Total) => void,
): Promise<Usage> {
  const root = emptyTally();
  const classes = new Map<string, Tally>();
  for await (const entries of batches) {
    for (const { key, isFolder, size, storageClass } of entries) {
      if (isFolder) continue;
      let tally = count(root, size);
      for (let level = 0, start = base.length; level < depth; level++) {
        const end = key.indexOf("/", start) + 1;
        if (end === 0) break;
        tally = count(childOf(tally.children, key.slice(start, end)), size);
        start = end;
      }
      count(childOf(classes, storageClass ?? "STANDARD"), size);
    }
    onBatch?.(root);
  }
  const storage_classes = new Map(
    sorted(classes).map(([name, { objects, size_bytes }]) => [name, { objects, size_bytes }]),
  );
  return { ...folderUsage(base, root), storage_classes };
}

function emptyTally(): Tally {
  return { objects: 0, size_bytes: 0, children: new Map() };
}

function count(tally: Tally, size: number | null): Tally {
  tally.objects++;
  tally.size_bytes += size ?? 0;
  return tally;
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

function folderUsage(key: string, { objects, size_bytes, children }: Tally): FolderUsage {
  return {
    key,
    objects,
    size_bytes,
    children: sorted(children).map(([name, child]) => folderUsage(key + name, child)),
  };
}
