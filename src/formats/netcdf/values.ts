import { lenientText, viewOf } from "../../base/bytes.ts";
import { type ByteSource, readRange } from "../../store/byte_source.ts";
import type { ReadOptions } from "../format.ts";
import { type Hierarchy, isShort } from "../shared/arrays/model.ts";
import { numberIn, unlessFill } from "../shared/arrays/numbers.ts";
import { valuesAskedFor } from "../shared/arrays/wanted.ts";

/** Where a variable's data lies. A record variable has `bytes` in each record. */
export interface Extent {
  name: string;
  begin: number;
  bytes: number;
  shape: number[];
  isRecord: boolean;
}

/** Gives the short variables their values, where those are asked for or cost no request. */
export async function readValues(
  source: ByteSource,
  hierarchy: Hierarchy,
  extents: Extent[],
  options: ReadOptions,
): Promise<void> {
  const short = extents.flatMap((extent) => {
    const array = hierarchy.arrays.get(`/${extent.name}`);
    const isInOnePiece = !extent.isRecord || extent.shape[0] === 1;
    return array && isShort(array) && isInOnePiece ? [{ ...extent, array }] : [];
  }).sort((a, b) => a.begin - b.begin);
  const asked = new Set(valuesAskedFor(hierarchy, short.map(({ name }) => `/${name}`), options));
  let done = 0;
  for (const { name, begin, bytes, array } of short) {
    // What a scan gives must not depend on how much it happened to fetch.
    const isInHand = !options.query && source.holds?.(begin) && source.holds(begin + bytes - 1);
    if (begin < done || !(isInHand || asked.has(`/${name}`))) continue;
    const data = await readRange(source, begin, bytes);
    done = begin + bytes;
    if (data.length < bytes) return;
    array.value = array.datatype === "S1"
      ? lenientText(data)
      : unlessFill(numberIn(viewOf(data), 0, array.datatype, false), array);
  }
}
