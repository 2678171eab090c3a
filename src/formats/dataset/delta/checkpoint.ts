import { parquetMetadataAsync, parquetSchema } from "hyparquet/src/metadata.js";
import { parquetReadObjects } from "hyparquet/src/read.js";
import { corrupt, Failure, isFailure, messageOf } from "../../../base/failure.ts";
import { headerLimit, tooLarge } from "../../../base/limits.ts";
import { MIB } from "../../../base/units.ts";
import {
  ByteLimitReached,
  type ByteSource,
  memorySource,
  readRange,
} from "../../../store/byte_source.ts";
import type { FolderSource } from "../../folder_source.ts";

/** A checkpoint up to this size is fetched whole, in one request. */
const FIRST_READ = 4 * MIB;

/** Those of these columns that a Parquet checkpoint has, in the rows that use one. */
export function checkpointRows(
  folder: FolderSource,
  path: string,
  columns: string[],
): Promise<object[]> {
  return folder.withFile(path, async (object) => {
    const tail = await object.readTail(FIRST_READ);
    return rowsIn(
      tail.length === object.size ? memorySource(tail) : object,
      columns,
      headerLimit(folder.options),
    );
  }).catch((error) => {
    if (isFailure(error, "not-found")) throw corrupt(`The log names ${path}, which is missing.`);
    if (
      error instanceof Failure || error instanceof ByteLimitReached || error instanceof DOMException
    ) {
      throw error;
    }
    throw corrupt(`The checkpoint ${path} is damaged: ${messageOf(error)}.`).causedBy(error);
  });
}

async function rowsIn(source: ByteSource, wanted: string[], limit: number): Promise<object[]> {
  const byteLength = source.size ?? 0;
  const slice = async (start: number, end = byteLength) => {
    if (end - start > 4 * limit) throw tooLarge("A part of a checkpoint", 4 * limit);
    return new Uint8Array(await readRange(source, start, end - start)).buffer;
  };
  const file = { byteLength, slice };
  const metadata = await parquetMetadataAsync(file);
  const columns = parquetSchema(metadata).children.map(({ element }) => element.name).filter((
    name,
  ) => wanted.includes(name));
  const isSnappy = metadata.row_groups.every((group) =>
    group.columns.every(({ meta_data }) => /^(SNAPPY|UNCOMPRESSED)$/.test(meta_data?.codec ?? ""))
  );
  const zlib = isSnappy ? undefined : await import("node:zlib");
  const compressors = zlib && {
    GZIP: (bytes: Uint8Array) => new Uint8Array(zlib.gunzipSync(bytes)),
    ZSTD: (bytes: Uint8Array) => new Uint8Array(zlib.zstdDecompressSync(bytes)),
    BROTLI: (bytes: Uint8Array) => new Uint8Array(zlib.brotliDecompressSync(bytes)),
  };
  const actions: object[] = [];
  let rowStart = 0;
  for (const { num_rows } of metadata.row_groups) {
    const rowEnd = rowStart + Number(num_rows);
    const rows = await parquetReadObjects({
      file,
      metadata,
      columns,
      compressors,
      rowStart,
      rowEnd,
    });
    for (const row of rows) if (columns.some((name) => row[name])) actions.push(row);
    rowStart = rowEnd;
  }
  return actions;
}
