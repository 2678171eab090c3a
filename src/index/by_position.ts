import { NO_PART } from "../formats/part.ts";
import { droppedRow, type RowOptions, rowsOfParts } from "../scan/row.ts";
import type { Circle } from "../sky/footprint.ts";
import { separation, vectorOf } from "../sky/sphere.ts";
import type { Group } from "./group.ts";
import { judgedTarget, NO_CLASS, refine, type Shortcut } from "./shortcut.ts";

/** Drops the files whose bounding circles lie clear of a position. */
export async function byPosition(
  group: Group,
  selecting: Promise<number[]>,
  circle: Circle,
  options: RowOptions,
): Promise<Shortcut> {
  const [places, uris, states, { circles, misses }] = await Promise.all([
    selecting,
    group.section("uris"),
    group.section("states"),
    group.section("sky"),
  ]);
  const centre = vectorOf(circle.ra, circle.dec);
  const isClear = (place: number) => {
    const radius = circles[3 * place + 2] ?? 180;
    const dec = circles[3 * place + 1] ?? 0;
    const reach = radius + circle.radius;
    return radius < 0 || Math.abs(dec - circle.dec) > reach ||
      separation(centre, vectorOf(circles[3 * place] ?? 0, dec)) > reach;
  };
  const classes = new Int32Array(uris.length);
  refine(classes, places, (place) => states.codes[place] ?? NO_CLASS);
  refine(classes, places, (place) => {
    const code = misses.codes[place] ?? 0;
    return misses.items[code] && isClear(place) ? code : NO_CLASS;
  });
  const judge = (place: number) => {
    const target = judgedTarget(uris[place] ?? "");
    const facts = states.items[states.codes[place] ?? 0]?.facts;
    const miss = misses.items[misses.codes[place] ?? 0]?.[circle.radius > 0 ? 1 : 0];
    const file = facts && { ...facts, failure: null, field: () => undefined };
    if (file && miss) rowsOfParts(target, file, [NO_PART], { ...miss, covering: [] }, options);
    return droppedRow(target);
  };
  return { classes, judge };
}
