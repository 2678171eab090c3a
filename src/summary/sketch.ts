/**
 * The little that a summary keeps of one file.
 * @module
 */
import type { Value } from "../base/value.ts";
import type { Box } from "../earth/box.ts";
import { PARQUET } from "../formats/mod.ts";
import { type HeaderField, Unknown } from "../formats/part.ts";
import type { Patch } from "../map/grid.ts";
import { patchOf } from "../map/patches.ts";
import type { CellsOfFile, MatchedFile } from "../scan/query/consumer.ts";
import { coverageOf } from "../scan/rows/judge.ts";
import type { Circle } from "../sky/footprint.ts";
import { Outlines } from "../sky/outlines.ts";
import { type Period, periodOf } from "./period.ts";

/** The fields whose values are counted. */
export const COUNTED_FIELDS = ["telescope", "instrument", "filter"] as const;
const COUNTED = COUNTED_FIELDS.map((name) => [name, `@${name}`] as const);
/** All that a reader must find. A Parquet footer has its count of rows in any case. */
export const READ_FIELDS: HeaderField[] = [...COUNTED_FIELDS, "start", "end", "bbox"];

/** One file, as a summary sees it. */
export interface Sketch {
  uri: string;
  format: string;
  size: number | null;
  /** Those of {@link COUNTED_FIELDS}, by their keywords. */
  values: Map<string, Value>;
  /** Set for a Parquet file. */
  rows?: number;
  period?: Period;
  box?: Box;
  /** The columns of an index have no outlines. */
  sky?: { circle: Circle; patches?: Patch[] };
}

/** The sketch of a file whose headers are at hand. */
export async function sketchOfHeaders(
  { file, result, read }: MatchedFile,
): Promise<Sketch | undefined> {
  const [part] = result.format.parts(result.headers, read);
  if (!part) return;
  const outlines = new Outlines(true);
  await coverageOf(result, part, outlines, read);
  const circle = outlines.circle();
  const patches = outlines.all.flatMap((outline) => patchOf(outline) ?? []);
  return sketchOf(file.uri, result.kind.name, result.size, part, circle && { circle, patches });
}

/** The sketch of a file from an index's columns. */
export function sketchOfCells({ uri, format, size, part, circle }: CellsOfFile): Sketch {
  return sketchOf(uri, format, size, part, circle && { circle });
}

function sketchOf(
  uri: string,
  format: string,
  size: number | null,
  part: CellsOfFile["part"],
  sky: Sketch["sky"],
): Sketch {
  const known = (name: HeaderField) => {
    const value = part.field(name) ?? null;
    return value instanceof Unknown ? null : value;
  };
  const values = new Map<string, Value>();
  for (const [name, keyword] of COUNTED) values.set(keyword, known(name));
  const [rows, box] = [format === PARQUET.name ? known("rows") : null, known("bbox")];
  return {
    uri,
    format,
    size,
    values,
    rows: rows === null ? undefined : Number(rows),
    period: periodOf(known("start"), known("end"), part.timeBounds?.()),
    box: Array.isArray(box) ? box as Box : undefined,
    sky,
  };
}
