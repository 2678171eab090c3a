import type { SkyArea } from "../../sky/area.ts";
import {
  type Coverage,
  JUDGED_BY_BOUNDS,
  NO_POSITION_COLUMNS,
  type Part,
  wholeCoverage,
} from "../part.ts";
import { inDegrees } from "../shared/observation/pointing.ts";
import { POSITION_NAMES } from "../shared/position_columns.ts";
import type { ParquetColumn } from "./schema.ts";

/** Judges a table by the smallest and largest values of its RA and Dec columns. */
export function coverageByBounds(part: Part, schema: ParquetColumn[], area: SkyArea): Coverage {
  const [ra, dec] = [columnOf(schema, "ra"), columnOf(schema, "dec")];
  if (!ra || !dec) return wholeCoverage(part, NO_POSITION_COLUMNS);
  if (!area.hasRadius) {
    return { ...wholeCoverage(part, "a table has no footprint"), needsRadius: true };
  }
  const [raBounds, decBounds] = [boundsOf(ra, 360), boundsOf(dec, 90)];
  if (!raBounds || !decBounds) {
    return wholeCoverage(part, "its RA and Dec columns have no bounds that are known angles");
  }
  return wholeCoverage(
    part,
    area.inBounds(raBounds, decBounds),
    JUDGED_BY_BOUNDS,
  );
}

function columnOf(schema: ParquetColumn[], axis: "ra" | "dec"): ParquetColumn | undefined {
  return schema.find(({ ucd }) => ucd?.toLowerCase() === `pos.eq.${axis};meta.main`) ??
    schema.find(({ name }) => name.toLowerCase() === axis) ??
    schema.find(({ name }) => POSITION_NAMES[axis].test(name)) ??
    schema.find(({ ucd }) => ucd?.toLowerCase() === `pos.eq.${axis}`);
}

function boundsOf(
  { min, max, unit = "" }: ParquetColumn,
  limit: number,
): [min: number, max: number] | undefined {
  const degrees = (bound: unknown) => inDegrees(Number(bound ?? NaN), unit) ?? NaN;
  const [low, high] = [degrees(min), degrees(max)];
  return low >= -limit && high <= limit && low <= high ? [low, high] : undefined;
}
