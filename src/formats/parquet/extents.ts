import { corrupt } from "../../base/failure.ts";
import { grouped } from "../../base/units.ts";
import type { Struct } from "./footer.ts";
import type { ParquetHeader } from "./read.ts";

/** A column chunk that lies in the file itself. */
export interface ChunkExtent {
  /** As a sentence names it. */
  name: string;
  start: number;
  /** Its values and nulls. */
  entries: number;
  isEncrypted: boolean;
}

/**
 * Takes the layout off a header, and gives its column chunks. It fails where the footer places any of them, or
 * of their indexes, past itself.
 */
export function takeExtents(header: ParquetHeader): ChunkExtent[] {
  const { layout, num_leaf_columns: leaves } = header;
  delete header.layout;
  if (!layout) return [];
  const { chunks, footerStart } = layout;
  const extents: ChunkExtent[] = [];
  for (let group = 0; group < chunks.rowGroups; group++) {
    for (let leaf = 0; leaf < leaves; leaf++) {
      const chunk = chunks.at(group, leaf);
      // ColumnChunk: 1 file_path, 3 meta_data, 8 crypto_metadata.
      const [metadata, isEncrypted] = [chunk?.struct(3), chunk?.struct(8) !== undefined];
      if (chunk?.text(1) || (isEncrypted && !metadata)) continue;
      // ColumnMetaData: 3 path_in_schema, 5 num_values, 7 total_compressed_size, and the offsets of
      // 9 the data and 11 the dictionary.
      const [entries, size, dataStart] = [5, 7, 9].map((id) => metadata?.number(id));
      if (
        !chunk || !metadata || entries === undefined || size === undefined ||
        dataStart === undefined
      ) {
        throw corrupt(`The footer does not say where column ${leaf} of row group ${group} lies.`);
      }
      if (entries === 0) continue;
      const name = `${pathIn(metadata)} in row group ${group}`;
      const start = Math.min(metadata.number(11) || dataStart, dataStart);
      const end = Math.max(start + size, endOfIndexes(chunk, metadata));
      if (start < 0 || end > footerStart) {
        throw corrupt(
          `The column ${name} runs to byte ${grouped(end)}, but the footer starts at byte ${
            grouped(footerStart)
          }. A part of the file is missing.`,
        );
      }
      extents.push({ name, start, entries, isEncrypted });
    }
  }
  return extents;
}

function pathIn(metadata: Struct): string {
  const decoder = new TextDecoder();
  return metadata.list(3).map((name) => name instanceof Uint8Array ? decoder.decode(name) : "")
    .join(".");
}

/** The offset index, the column index and the Bloom filter each have an offset and then a length. */
function endOfIndexes(chunk: Struct, metadata: Struct): number {
  const endOf = (holder: Struct, id: number) =>
    (holder.number(id) ?? 0) + (holder.number(id + 1) ?? 0);
  return Math.max(endOf(chunk, 4), endOf(chunk, 6), endOf(metadata, 14));
}
