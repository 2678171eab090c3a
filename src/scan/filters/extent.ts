/**
 * Whether a part overlaps a box on Earth and a period. A part that cannot be judged is dropped with
 * a note, and so never passes for one that lies elsewhere.
 * @module
 */
import { modelTimeRangeOf } from "../../base/instant.ts";
import { type Box, isInside } from "../../earth/box.ts";
import { type Footprint, overlaps } from "../../earth/footprint.ts";
import { HAS_NO_ROWS, type HeaderField, type Part, Unknown } from "../../formats/part.ts";
import { hasTimeInName, TIME_FROM_NAME } from "../names/mod.ts";
import type { ScanNotes } from "../notes/mod.ts";
import { ROUTINE } from "../notes/tallies.ts";
import type { Filter, TestedPart } from "./filter.ts";
import type { Period } from "./period.ts";
import { noteUnsearchedHdus } from "./unsearched.ts";

/** The place and the time that a scan asks for. */
export interface ExtentQuery {
  box?: Box;
  period?: Period;
}

/** Whether a part overlaps, or why that cannot be told, as a clause. */
type Overlap = boolean | string;

const NO_TIME = "no time is stated";
/** Why a part has no outline on Earth, where it says nothing of one. */
export const NO_PLACE = "no place on Earth is stated";

/** The filter that keeps the parts which overlap a box on Earth, a period or both. */
export function extentFilter(extent: ExtentQuery): Filter {
  const { box, period } = extent;
  const fields: HeaderField[] = period ? ["start", "end"] : [];
  return {
    needs: { fields: box ? [...fields, "bbox"] : fields, everyFormat: true },
    passes(tested) {
      addSeen(tested.values.part, extent, tested.notes);
      // The row of a file with an error says more than a note would.
      if (tested.isRowAnyway || isInExtent(tested, extent)) return true;
      if (period && overlapInTime(tested.values.part, period) !== true) {
        noteUnsearchedHdus(tested, ["@start"]);
      }
      return false;
    },
    rulesOut(_, named, notes) {
      if (!period || overlapInTime(named, period) !== false) return false;
      addSeen(named, extent, notes);
      return true;
    },
    shortcut: {
      classOf(part, notes) {
        addSeen(part, extent, notes);
        return classOf(part, extent);
      },
      usesTimeBounds: period !== undefined,
    },
  };
}

function addSeen(part: Part, { box, period }: ExtentQuery, { seen }: ScanNotes): void {
  if (seen.hasMatch) return;
  const [start, own] = [period && part.field("start"), box && part.field("bbox")];
  if (typeof start === "string") seen.add("@start", [{ name: "@start", value: start }]);
  if (Array.isArray(own)) seen.addBox(own as Box);
}

/** Where the boxes only meet, the answer takes the outline, which no cell has. */
function classOf(part: Part, extent: ExtentQuery): number | undefined {
  const { inTime, onEarth } = overlapsOf(part, extent);
  if (extent.box && onEarth === true && !isInside(footprintIn(part).box, extent.box)) return;
  // Why one cannot be judged is a part of its cell's form, which already sets its class apart.
  const codeOf = (overlap: Overlap) => typeof overlap === "string" ? 2 : Number(overlap);
  return 3 * codeOf(inTime) + codeOf(onEarth);
}

/** Whether a part's data were taken, or stand for some time, within a period. */
function overlapInTime(part: Part, { first, end }: Period): Overlap {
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
  const overlapsRival = part.rivalTimes?.()?.some(([from, to]) =>
    startsBefore(rangeOf(from)?.first) && endsAfter(rangeOf(to)?.end)
  );
  if (overlapsRival) return true;
  if ((from && !isEarly) || (to && !isLate)) return false;
  const unknown = [start, stop].find((value) => value instanceof Unknown);
  return unknown ? overlapOfUnknown(unknown) : NO_TIME;
}

function overlapOfUnknown({ reason }: Unknown): Overlap {
  return reason === HAS_NO_ROWS ? false : reason;
}

/** Whether a part's outline meets a box. */
function overlapOnEarth(part: Part, box: Box): Overlap {
  const own = part.field("bbox");
  if (own instanceof Unknown) return overlapOfUnknown(own);
  if (!own) return NO_PLACE;
  return [footprintIn(part), ...part.rivalFootprints?.() ?? []].some((one) => overlaps(one, box));
}

/** How a part overlaps a query's period and its box. One that was not asked for is overlapped. */
function overlapsOf(
  part: Part,
  { box, period }: ExtentQuery,
): { inTime: Overlap; onEarth: Overlap } {
  return {
    inTime: period ? overlapInTime(part, period) : true,
    onEarth: box ? overlapOnEarth(part, box) : true,
  };
}

/** Whether a part overlaps all that was asked for. It notes what makes that less than certain. */
function isInExtent(
  { values, uri, format, notes }: TestedPart,
  { box, period }: ExtentQuery,
): boolean {
  const { part } = values;
  const { inTime, onEarth } = overlapsOf(part, { box, period });
  // That a file's sources disagree does not matter where none of them overlaps.
  if (period && onEarth !== false && (inTime || !part.rivalTimes?.())) values.noteCaveat("start");
  if (box && inTime !== false && (onEarth || !part.rivalFootprints?.())) values.noteCaveat("bbox");
  if (period && typeof inTime === "boolean") notes.answered("time", format);
  if (box && typeof onEarth === "boolean") notes.answered("earth", format);
  if (inTime === false || onEarth === false) return false;
  if (inTime !== true) {
    const what = `Cannot tell for # whether the time overlaps: ${inTime}`;
    const hint = hasTimeInName(uri) ? TIME_FROM_NAME : undefined;
    notes.unanswered("time", what, { uri, format, hint, statesNothing: inTime === NO_TIME });
  }
  if (onEarth !== true) {
    const what = `Cannot tell for # whether the box overlaps: ${onEarth}`;
    notes.unanswered("earth", what, { uri, format, statesNothing: onEarth === NO_PLACE });
  }
  if (inTime !== true || onEarth !== true) return false;
  if (box && footprintIn(part).isLoose && !isInside(footprintIn(part).box, box)) {
    notes.tally(
      "In #, only the box around the data was compared, so the place itself may have no data",
      uri,
      ROUTINE,
    );
  }
  return true;
}

/** For a part that has a box. One that comes from an index's columns has no more than that. */
export function footprintIn(part: Part): Footprint {
  return part.footprint?.() ?? { box: part.field("bbox") as Box };
}
