import { asFailure } from "../../base/failure.ts";
import type { FolderUsage, RoughTotal } from "../../listing/usage.ts";
import { foldersAbove, type Location, uriOf } from "../../store/location.ts";
import { roughBytesOf } from "../render/sizes.ts";
import { failureText } from "../render/wording.ts";
import type { Task } from "./services.ts";
import { type FolderSize, type ListEntry, objectOf, type SessionState } from "./state.ts";
import { Throttle } from "./throttle.ts";

/** A count remembers this many of the folders below, so that a huge tree cannot fill the memory. */
const MAX_FOLDERS = 20_000;

/** Adds up what lies below a folder, and reports as it goes. */
export function sizeTask(folder: Location, uri: string): Task {
  return async ({ session }, { emit, signal }) => {
    let size: FolderSize | undefined;
    const reports = new Throttle(() => emit({ type: "size", uri, size }));
    try {
      const onBatch = (soFar: RoughTotal) => {
        size = { ...totalOf(soFar), folder, state: "counting" };
        reports.request();
      };
      const options = { depth: Infinity, maxFolders: MAX_FOLDERS, glob: false, signal, onBatch };
      const { usage } = await session.usage(folder, options);
      const below = new Map(totalsBelow(usage));
      emit({ type: "size", uri, size: { ...totalOf(usage), folder, state: "done", below } });
    } catch (error) {
      emit({ type: "size", uri, error: failureText(asFailure(error)) });
    } finally {
      reports.cancel();
    }
  };
}

/** What is known of a folder's size, from its own count or from that of a folder above it. */
export function sizeOf(state: SessionState, entry: ListEntry): FolderSize | undefined {
  if (!entry.isFolder || state.sizes.size === 0) return;
  const folder = objectOf(state, entry);
  const own = state.sizes.get(uriOf(folder));
  if (own) return own;
  for (const key of foldersAbove(folder.key)) {
    const total = state.sizes.get(uriOf({ ...folder, key }))?.below?.get(folder.key);
    if (total) return { ...total, folder, state: "done" };
  }
}

/** The bytes of an object or a folder, where they are known. */
export function bytesOf(state: SessionState, entry: ListEntry): number | undefined {
  const total = sizeOf(state, entry);
  return total ? roughBytesOf(total) : entry.size ?? entry.roughSize;
}

/** Every frame needs the largest entry, so it is remembered for as long as nothing changes. */
const lastLargest = new WeakMap<ListEntry[], { sizes: unknown; bytes: number }>();

/** The bytes of the largest entry. It is zero until some folder among them has been counted. */
export function largestBytes(state: SessionState): number {
  const { sizes, folder: { entries } } = state;
  const last = lastLargest.get(entries);
  if (last?.sizes === sizes) return last.bytes;
  const bytes = sizes.size > 0 && entries.some((entry) => sizeOf(state, entry))
    ? entries.reduce((largest, entry) => Math.max(largest, bytesOf(state, entry) ?? 0), 0)
    : 0;
  lastLargest.set(entries, { sizes, bytes });
  return bytes;
}

function totalOf({ objects, size_bytes, unsized_objects, roughBytes }: RoughTotal): RoughTotal {
  return { objects, size_bytes, unsized_objects, roughBytes };
}

function* totalsBelow({ children }: FolderUsage): Generator<[string, RoughTotal]> {
  for (const child of children) {
    yield [child.key, totalOf(child)];
    yield* totalsBelow(child);
  }
}
