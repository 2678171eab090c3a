import { cell, type Fact, type Section } from "../../base/section.ts";
import { drawMap } from "../../map/grid.ts";
import { patchOf } from "../../map/patches.ts";
import type { Moc } from "../../sky/moc.ts";

const SQUARE_DEGREES = 129_600 / Math.PI;

/** A share of the sky, in percent and in square degrees. */
export function skyFractionFact(fraction: number | null): Fact | undefined {
  if (fraction === null) return;
  const [percent, area] = [100, SQUARE_DEGREES].map((all) => +(all * fraction).toPrecision(4));
  return cell(`${percent}% of the sky (${area} deg²)`, "number");
}

/** A MOC's map, unless it is empty. */
export function mocMap(moc: Moc | undefined): Section[] {
  const patch = moc && patchOf({ moc });
  if (!patch) return [];
  return [{ kind: "map", draw: (room) => drawMap([[patch]], { of: "sky", unit: "share" }, room) }];
}
