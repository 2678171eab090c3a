import { NO_PART } from "../../formats/part.ts";
import { dependsOnKeywords } from "../../scan/rows/file_notes.ts";
import { rowsOfParts } from "../../scan/rows/judge.ts";
import { droppedRow } from "../../scan/rows/row.ts";
import type { TargetArea } from "../../sky/area.ts";
import { vectorOf } from "../../sky/sphere.ts";
import { loadFacts } from "../stored/saved_file.ts";
import { IndexedFile } from "./indexed_file.ts";
import { mayUse, NO_CLASS, refine, type Shortcut, type ShortcutInput } from "./shortcut.ts";

/** Drops the files whose bounding circles lie clear of every target. No filter could keep those. */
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
  const judge = (rowIndex: number) => {
    const file = IndexedFile.ofCells(uris[rowIndex] ?? "");
    const { facts, content = "" } = states.items[states.codes[rowIndex] ?? 0] ?? {};
    const miss = missOf(misses.codes[rowIndex]);
    if (facts && miss) {
      const { unjudged, caveats, needsRadius } = miss;
      const coverage = { covering: [], unjudged, caveats, needsRadius };
      rowsOfParts(file, loadFacts(facts, content, () => undefined), [NO_PART], coverage, options);
    }
    return droppedRow(file);
  };
  return { classes, judge };
}
