/**
 * The rows of a search by position, from the parts that hold the targets.
 * @module
 */
import type { Coverage } from "../../formats/part.ts";
import type { Hit } from "../../sky/footprint.ts";
import type { RowOptions } from "../query/plan.ts";
import type { NamedFile } from "../select/candidate.ts";
import type { ScanRow } from "./row.ts";

/** A part that passed, with the row that its values give. */
export interface Holder extends Omit<Coverage["covering"][number], "part"> {
  version?: number;
  /** It is asked only for a part that comes first in a row. */
  row(): ScanRow;
}

/** A row for each target, or for the file where they are not told apart. With a pattern, each HDU has its own. */
export function rowsOfHolders(holders: Holder[], options: RowOptions): ScanRow[] {
  const { area, isByTarget, isByHdu, notes } = options;
  const byTarget = new Map<number, ScanRow[]>();
  for (const holder of holders) {
    notes.missed?.found(holder.hits);
    let shared: ScanRow | undefined;
    for (const hit of isByTarget ? holder.hits : holder.hits.slice(0, 1)) {
      const number = isByTarget ? hit.target : 0;
      const [rows, cover] = [byTarget.get(number), coverOf(holder, hit)];
      if (rows && !isByHdu) {
        rows[0]?.covers?.push(cover);
        continue;
      }
      const target = isByTarget ? area?.targets.at(number) : undefined;
      const row = { ...shared ??= holder.row(), target, covers: [cover] };
      if (rows) rows.push(row);
      else byTarget.set(number, [row]);
    }
  }
  return [...byTarget].sort((a, b) => a[0] - b[0]).flatMap(([, rows]) => rows);
}

/** The rows of a catalog's partition, where nothing is wanted of it but the targets that it holds. */
export function partitionRows({ uri }: NamedFile, hits: Hit[], options: RowOptions): ScanRow[] {
  const hdu = options.isByHdu ? null : undefined;
  const row = () => ({ uri, hdu, values: new Map(), error: null, matches: true });
  return rowsOfHolders([{ hits, row }], options);
}

function coverOf({ hdu, version }: Holder, { pixel }: Hit): NonNullable<ScanRow["covers"]>[number] {
  return {
    hdu_index: hdu?.hdu_index ?? null,
    name: hdu?.name ?? null,
    x: pixel ? rounded(pixel[0]) : null,
    y: pixel ? rounded(pixel[1]) : null,
    version,
  };
}

function rounded(coordinate: number): number {
  // Adding zero turns -0 into 0.
  return Math.round(coordinate * 1e4) / 1e4 + 0;
}
