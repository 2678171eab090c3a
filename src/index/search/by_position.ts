import { type Coverage, NO_PART } from "../../formats/part.ts";
import { needsNoHeader } from "../../scan/query/plan.ts";
import { dependsOnKeywords } from "../../scan/rows/file_notes.ts";
import { rowsOfParts } from "../../scan/rows/judge.ts";
import { droppedRow } from "../../scan/rows/row.ts";
import type { TargetArea } from "../../sky/area.ts";
import type { StoredImage } from "../stored/layout.ts";
import { loadFacts } from "../stored/saved_file.ts";
import { type PartOfCells, partsOfCells } from "./by_columns.ts";
import { IndexedFile } from "./indexed_file.ts";
import { mayUse, NO_CLASS, refine, type Shortcut, type ShortcutInput } from "./shortcut.ts";

/** For fewer files, their saved headers cost less than the images of a whole group. */
const MIN_NEAR_FILES = 10;
const NO_CELLS: PartOfCells = { ...NO_PART, field: () => undefined };

/**
 * Drops the files whose bounding circles lie clear of every target, since no filter could keep
 * those. It judges the others by their stored images and their cells, where those are enough.
 */
export async function byPosition(
  input: ShortcutInput,
  area: TargetArea,
): Promise<Shortcut | undefined> {
  if (!mayUse(input, ["facts", "sky"])) return;
  const { group, selecting, plan: { options } } = input;
  const [rowIndexes, uris, states, { circles, misses }] = await Promise.all([
    selecting,
    group.section("uris"),
    group.section("states"),
    group.section("sky"),
  ]);
  const isClear = (rowIndex: number) => {
    const radius = circles[3 * rowIndex + 2] ?? 180;
    const ra = circles[3 * rowIndex] ?? 0;
    const dec = circles[3 * rowIndex + 1] ?? 0;
    return radius < 0 || !area.targets.anyWithin({ ra, dec, radius: radius + area.radius });
  };
  const missOf = (code = 0) => misses.items[code]?.[area.hasRadius ? 1 : 0];
  const isPlainMiss = misses.items.map((_, code) => {
    const miss = missOf(code);
    return miss && (options.conditions.length === 0 || !dependsOnKeywords(miss));
  });
  const classes = new Int32Array(uris.length);
  refine(classes, rowIndexes, (rowIndex) => states.codes[rowIndex] ?? NO_CLASS);
  refine(classes, rowIndexes, (rowIndex) => {
    const code = misses.codes[rowIndex] ?? 0;
    return isPlainMiss[code] && isClear(rowIndex) ? code : NO_CLASS;
  });
  const rowsOf = (rowIndex: number, covering: Coverage["covering"], part = NO_CELLS) => {
    const file = IndexedFile.ofCells(uris[rowIndex] ?? "");
    const { facts, content = "" } = states.items[states.codes[rowIndex] ?? 0] ?? {};
    const miss = missOf(misses.codes[rowIndex]);
    if (!facts || !miss) return [droppedRow(file)];
    const { unjudged, caveats, needsRadius } = miss;
    const coverage = { covering, unjudged, caveats, needsRadius };
    return rowsOfParts(file, loadFacts(facts, content, part.field), [part], coverage, options);
  };
  const judge = (rowIndex: number) => {
    rowsOf(rowIndex, []);
    return droppedRow(IndexedFile.ofCells(uris[rowIndex] ?? ""));
  };
  const near = rowIndexes.filter((rowIndex) => classes[rowIndex] === NO_CLASS);
  if (near.length < MIN_NEAR_FILES || options.consumer || options.outlines) {
    return { classes, judge };
  }
  const [images, partAt, { PlainWcs }] = await Promise.all([
    group.section("images"),
    needsNoHeader(input.plan) ? undefined : partsOfCells(input),
    import("../../sky/plain_wcs.ts"),
  ]);
  const rowsOfImages = (rowIndex: number, own: StoredImage[], part: PartOfCells) => {
    const covering = own.flatMap(([hdu_index, name, version, , given]) => {
      const [hits, hdu] = [area.inImage(new PlainWcs(given)), { hdu_index, name }];
      if (hits.length === 0) return [];
      return [{ part: version === null ? part : { ...part, hdu: { ...hdu, version } }, hdu, hits }];
    });
    return rowsOf(rowIndex, covering, part);
  };
  const singles: Shortcut["singles"] = new Map();
  for (const rowIndex of near) {
    const own = images[rowIndex];
    if (!own) continue;
    // Cells are those of a whole file, which may differ from an image's where it has other HDUs.
    const [[, , , isOnlyHdu] = []] = own;
    const part = partAt ? isOnlyHdu && partAt(rowIndex) : NO_CELLS;
    if (part) singles.set(rowIndex, () => rowsOfImages(rowIndex, own, part));
  }
  return { classes, judge, singles };
}
