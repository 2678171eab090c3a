/**
 * Whether a part overlaps a box on Earth and a period. A part that cannot be judged is dropped with
 * a note, and so never passes for one that lies elsewhere.
 * @module
 */
import { modelTimeRangeOf } from "../base/instant.ts";
import { type Box, isInside } from "../earth/box.ts";
import { type Footprint, overlaps } from "../earth/footprint.ts";
import { type Part, Unknown } from "../formats/part.ts";
import type { ScanNotes } from "./notes.ts";
import type { PartValues } from "./part_values.ts";
import type { Period } from "./period.ts";

/** The place and the time that a scan asks for. */
export interface ExtentQuery {
  box?: Box;
  period?: Period;
}

/** Whether a part overlaps, or why that cannot be told, as a clause. */
export type Overlap = boolean | string;

/** The common fields that a query tests. */
export function fieldsTestedBy({ box, period }: ExtentQuery): string[] {
  return [...period ? ["@start", "@end"] : [], ...box ? ["@bbox"] : []];
}

/** Whether a part's data were taken, or stand for some time, within a period. */
export function overlapInTime(part: Part, { first, end }: Period): Overlap {
  const [start, stop] = [part.field("start"), part.field("end")];
  const rangeOf = (value: unknown) =>
    typeof value === "string" ? modelTimeRangeOf(value) : undefined;
  const [from, to] = [rangeOf(start), rangeOf(stop)];
  const [low, high] = part.timeBounds?.() ?? [];
  const startsBefore = (instant?: bigint) => instant !== undefined && instant < (end ?? Infinity);
  const endsAfter = (instant?: bigint) => instant !== undefined && instant > (first ?? -Infinity);
  const isEarly = low === null || startsBefore((from ?? to)?.first) ||
    startsBefore(rangeOf(low)?.first);
  const isLate = high === null || endsAfter((to ?? from)?.end) || endsAfter(rangeOf(high)?.first);
  if (isEarly && isLate && (from || to)) return true;
  if ((from && !isEarly) || (to && !isLate)) return false;
  return [start, stop].find((value) => value instanceof Unknown)?.reason ?? "no time is stated";
}

/** Whether a part's outline meets a box. */
function overlapInPlace(part: Part, box: Box): Overlap {
  const own = part.field("bbox");
  if (own instanceof Unknown) return own.reason;
  return own ? overlaps(footprintIn(part), box) : "no place on Earth is stated";
}

/** How a part overlaps a query's period and its box. One that was not asked for is overlapped. */
export function overlapsOf(
  part: Part,
  { box, period }: ExtentQuery,
): { inTime: Overlap; inPlace: Overlap } {
  return {
    inTime: period ? overlapInTime(part, period) : true,
    inPlace: box ? overlapInPlace(part, box) : true,
  };
}

/** Whether a part overlaps all that was asked for. It notes what makes that less than certain. */
export function isInExtent(
  values: PartValues,
  { box, period }: ExtentQuery,
  uri: string,
  notes: ScanNotes,
): boolean {
  const { part } = values;
  const { inTime, inPlace } = overlapsOf(part, { box, period });
  if (period && inPlace !== false) values.noteCaveat("start");
  if (box && inTime !== false) values.noteCaveat("bbox");
  if (inTime === false || inPlace === false) return false;
  if (inTime !== true) notes.tally(`Cannot tell for # whether the time overlaps: ${inTime}`, uri);
  if (inPlace !== true) notes.tally(`Cannot tell for # whether the box overlaps: ${inPlace}`, uri);
  if (inTime !== true || inPlace !== true) return false;
  if (box && footprintIn(part).isLoose && !isInside(footprintIn(part).box, box)) {
    notes.tally(
      "In #, only the box around the data was compared, so the place itself may have no data",
      uri,
    );
  }
  return true;
}

/** For a part that has a box. One that comes from an index's columns has no more than that. */
function footprintIn(part: Part): Footprint {
  return part.footprint?.() ?? { box: part.field("bbox") as Box };
}
