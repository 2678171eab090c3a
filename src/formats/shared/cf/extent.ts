import { Failure } from "../../../base/failure.ts";
import { ByteLimitReached } from "../../../store/byte_source.ts";
import type { Hierarchy, HierarchyExtent } from "../arrays/model.ts";
import { type ArrayReader, TooCostly, Unreadable } from "../arrays/reader.ts";
import { readPlace } from "./place.ts";
import { statedFootprint } from "./stated_place.ts";
import { readTime } from "./time.ts";
import { timeCoordinatesOf } from "./time_variables.ts";
import { Coordinates } from "./values.ts";
import { type Variable, variablesOf } from "./variables.ts";

/** What to work out. `isBrief` is for a plain peek, which leaves out what would be costly. */
export interface ExtentRequest {
  footprint: boolean;
  time: boolean;
  /** The first and last value of each axis, which show a grid that is flipped or shifted. */
  ends: boolean;
  isBrief: boolean;
}

const MAX_AXES = 64;

/** Reads a hierarchy's coordinates. Whatever stops that, but for the network, is only a reason. */
export async function readExtent(
  hierarchy: Hierarchy,
  reader: ArrayReader,
  { footprint, time, ends, isBrief }: ExtentRequest,
): Promise<HierarchyExtent> {
  const variables = variablesOf(hierarchy);
  const coordinates = new Coordinates(reader, isBrief);
  const extent: HierarchyExtent = {};
  const reasonOf = (error: unknown) => {
    if (!(error instanceof TooCostly || error instanceof ByteLimitReached)) {
      return reasonFor(error, isBrief);
    }
    extent.isPostponed = true;
  };
  const placeAfter = (error: unknown) => {
    const [reason, stated] = [reasonOf(error), statedFootprint(hierarchy)];
    return { footprint: typeof stated === "object" ? stated : reason };
  };
  // Every first read is asked for at once, so that they share their round trips.
  const [when, where, axes] = await Promise.all([
    time &&
    readTime(hierarchy, variables, coordinates).catch((error) => ({ time: reasonOf(error) })),
    footprint && readPlace(hierarchy, variables, coordinates).catch(placeAfter),
    ends ? readEnds(variables, coordinates) : undefined,
  ]);
  if (axes?.size) extent.ends = axes;
  return { ...extent, ...when, ...where };
}

async function readEnds(
  variables: Variable[],
  coordinates: Coordinates,
): Promise<HierarchyExtent["ends"]> {
  const clocks = (timeCoordinatesOf(variables)[0] ?? []).map(({ path }) => path);
  const axes = variables.filter(({ path, isDimension, textLength }) =>
    isDimension && !textLength && !clocks.includes(path)
  );
  const all = await Promise.all(
    axes.slice(0, MAX_AXES).map(async (axis) => {
      const values = await coordinates.ends(axis).catch((error) => {
        if (!(error instanceof ByteLimitReached)) reasonFor(error, false);
      });
      return values ? [[axis.path, values] as const] : [];
    }),
  );
  return new Map(all.flat());
}

function reasonFor(error: unknown, isBrief: boolean): string {
  if (error instanceof Unreadable) return error.message;
  if (!(error instanceof Failure) || error.kind === "changed") throw error;
  // A scan should say that it failed, so that it is tried again. A peek has its header to show.
  if (!isBrief && (error.kind === "network" || error.kind === "refused")) throw error;
  return `its coordinates cannot be read (${(error.detail || error.message).replace(/\.$/, "")})`;
}
