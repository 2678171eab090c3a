import {
  type ArrayReader,
  batching,
  chunksIn,
  itemsIn,
  MAX_COMPACT_ITEMS,
  PEEK_ROUND_TRIPS,
  requireChunksInLimits,
  TooCostly,
  Unreadable,
} from "../shared/arrays/reader.ts";
import { splitPath } from "../shared/arrays/model.ts";
import { textSize } from "../shared/arrays/numbers.ts";
import { shownPath } from "./hierarchy.ts";
import type { Hdf5Object, Outcome, Slice } from "./messages.ts";
import type { OpenFile } from "./open_file.ts";

/** The filters that HDF5 has built in. The others are plug-ins, which cannot be loaded here. */
const KNOWN_FILTERS = ["gzip", "szip", "shuffle", "fletcher32", "nbit", "scaleoffset"];

/** Reads the numbers of a file's datasets. `isBrief` is for a plain peek, which has few round trips. */
export function hdf5Reader(
  file: OpenFile,
  objects: ReadonlyMap<string, Hdf5Object>,
  isBrief: boolean,
): ArrayReader {
  const budget = { roundTrips: isBrief ? PEEK_ROUND_TRIPS : Infinity };
  const byShownPath = new Map([...objects].flatMap(([path, { array, isVirtual }]) =>
    // A dimension's own dataset gives way to a variable that has taken its name.
    array && !objects.has(path.replace(/[^/]*$/, "_nc4_non_coord_$&"))
      ? [[shownPath(path), { ...array, shape: array.shape ?? [], path, isVirtual }] as const]
      : []
  ));
  const load = batching(async (wanted: Slice[]) => {
    const slices = new Map(wanted.map((slice, at) => [String(at), slice]));
    const outcomes = wanted.map((): Outcome | undefined => undefined);
    const take = (name: string, outcome: Outcome) => {
      outcomes[Number(name)] = outcome;
      return [];
    };
    await file.read([...slices.keys()], take, { slices, budget });
    return outcomes;
  });
  return {
    isCompact(path) {
      const { shape = [], chunks } = byShownPath.get(path) ?? {};
      return chunks ? chunksIn(shape, chunks) <= 2 : itemsIn(shape) <= MAX_COMPACT_ITEMS;
    },
    async rows(shown, start, end) {
      const dataset = byShownPath.get(shown);
      const name = `its ${splitPath(shown)[1]}`;
      if (!dataset || dataset.isVirtual) throw new Unreadable(`${name} lies in other files`);
      const { path, shape, chunks = shape, compression = "gzip", filters = [] } = dataset;
      const unknown = [compression, ...filters].find((filter) => !KNOWN_FILTERS.includes(filter));
      if (unknown) throw new Unreadable(`${name} is stored with ${unknown}, which is not known`);
      const [length = 1, ...inner] = shape;
      // In NetCDF a variable may be shorter than its dimension, and the rest is then missing.
      const stored = shape.length === 0
        ? []
        : [Math.max(0, Math.min(end, length) - start), ...inner];
      requireChunksInLimits(name, chunksIn(stored, chunks), dataset.chunks);
      // The bytes of a string are one more axis, along which no chunk divides it.
      const text = [textSize(dataset.datatype) ?? []].flat();
      const numbers = new Float64Array((end - start) * itemsIn([...inner, ...text])).fill(NaN);
      // HDF5 stops at the first chunk that it lacks, so each is asked for by itself.
      const origin = stored.map((_, axis) => axis === 0 ? start : 0);
      await Promise.all(
        blocksOf(origin, stored, chunks).map(async (block) => {
          const outcome = await load({ path, ...block });
          if (!outcome) throw new TooCostly();
          if (!outcome.numbers) throw new Unreadable(`${name} is damaged (${outcome.fault})`);
          const whole = { ...block, count: [...block.count, ...text] };
          copyBlock(outcome.numbers, whole, numbers, origin, [...stored, ...text]);
        }),
      );
      return numbers;
    },
  };
}

type Block = Omit<Slice, "path">;

/** The parts of a region that each lie in one chunk. */
function blocksOf(origin: number[], lengths: number[], chunks: number[]): Block[] {
  return origin.reduce((blocks: Block[], first, axis) => {
    const [size, end] = [chunks[axis] || 1, first + (lengths[axis] ?? 0)];
    const longer: Block[] = [];
    for (let at = first; at < end; at += size - at % size) {
      const length = Math.min(size - at % size, end - at);
      for (const { offset, count } of blocks) {
        longer.push({ offset: [...offset, at], count: [...count, length] });
      }
    }
    return longer;
  }, [{ offset: [], count: [] }]);
}

function copyBlock(
  numbers: Float64Array,
  { offset, count }: Block,
  region: Float64Array,
  origin: number[],
  lengths: number[],
): void {
  const run = count.at(-1) ?? 1;
  for (let from = 0; from < numbers.length; from += run) {
    let [to, rest, stride] = [0, from, 1];
    for (let axis = count.length - 1; axis >= 0; axis--) {
      const length = count[axis] ?? 1;
      to += ((offset[axis] ?? 0) - (origin[axis] ?? 0) + rest % length) * stride;
      rest = Math.floor(rest / length);
      stride *= lengths[axis] ?? 1;
    }
    region.set(numbers.subarray(from, from + run), to);
  }
}
