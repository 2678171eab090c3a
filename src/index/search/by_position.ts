import { type Coverage, NO_PART } from "../../formats/part.ts";
import { needsNoHeader } from "../../scan/query/plan.ts";
import { dependsOnKeywords } from "../../scan/rows/file_notes.ts";
import { rowsOfParts } from "../../scan/rows/judge.ts";
import { droppedRow } from "../../scan/rows/row.ts";
import type { TargetArea } from "../../sky/area.ts";
import { vectorOf } from "../../sky/sphere.ts";
import type { StoredImage } from "../stored/layout.ts";
import { loadFacts } from "../stored/saved_file.ts";
import { IndexedFile } from "./indexed_file.ts";
import { mayUse, NO_CLASS, refine, type Shortcut, type ShortcutInput } from "./shortcut.ts";

/** For fewer files, their saved headers cost less than the images of a whole group. */
const MIN_NEAR_FILES = 10;

/**
 * Drops the files whose bounding circles lie clear of every target, since no filter could keep
 * those. Where only pixels are wanted, it judges the others by their stored images.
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
    const centre = vectorOf(circles[3 * rowIndex] ?? 0, circles[3 * rowIndex + 1] ?? 0);
    return radius < 0 || area.near({ centre, radius }, 1).length === 0;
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
  const rowsOf = (rowIndex: number, covering: Coverage["covering"]) => {
    const file = IndexedFile.ofCells(uris[rowIndex] ?? "");
    const { facts, content = "" } = states.items[states.codes[rowIndex] ?? 0] ?? {};
    const miss = missOf(misses.codes[rowIndex]);
    if (!facts || !miss) return [droppedRow(file)];
    const { unjudged, caveats, needsRadius } = miss;
    const coverage = { covering, unjudged, caveats, needsRadius };
    const own = loadFacts(facts, content, () => undefined);
    return rowsOfParts(file, own, [NO_PART], coverage, options);
  };
  const judge = (rowIndex: number) => {
    rowsOf(rowIndex, []);
    return droppedRow(IndexedFile.ofCells(uris[rowIndex] ?? ""));
  };
  const near = rowIndexes.filter((rowIndex) => classes[rowIndex] === NO_CLASS);
  if (near.length < MIN_NEAR_FILES || !needsNoHeader(input.plan)) return { classes, judge };
  const [images, { PlainWcs }] = await Promise.all([
    group.section("images"),
    import("../../sky/plain_wcs.ts"),
  ]);
  const coveringOf = (own: StoredImage[]) =>
    own.flatMap(([hdu_index, name, version, given]) => {
      const [hits, hdu] = [area.inImage(new PlainWcs(given)), { hdu_index, name }];
      const part = version === null ? NO_PART : { ...NO_PART, hdu: { ...hdu, version } };
      return hits.length > 0 ? [{ part, hdu, hits }] : [];
    });
  const singles: Shortcut["singles"] = new Map();
  for (const rowIndex of near) {
    const own = images[rowIndex];
    if (own) singles.set(rowIndex, () => rowsOf(rowIndex, coveringOf(own)));
  }
  return { classes, judge, singles };
}
