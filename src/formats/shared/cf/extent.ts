import { Failure } from "../../../base/failure.ts";
import { type Footprint, unionOf } from "../../../earth/footprint.ts";
import { ByteLimitReached } from "../../../store/byte_source.ts";
import type { Hierarchy, HierarchyExtent } from "../arrays/model.ts";
import { type ArrayReader, itemsIn, TooCostly, Unreadable } from "../arrays/reader.ts";
import { readFootprint, statedFootprint } from "./footprint.ts";
import { type Grid, gridsOf, whyNoGrid } from "./grids.ts";
import { readTimes, timeCoordinatesOf, whyNoTime } from "./time.ts";
import { Coordinates, MAX_COORDINATE_ITEMS } from "./values.ts";
import { type Variable, variablesOf } from "./variables.ts";

/** What to work out. `isBrief` is for a plain peek, which leaves out what would be costly. */
export interface ExtentRequest {
  footprint: boolean;
  time: boolean;
  /** The first and last value of each axis, which show a grid that is flipped or shifted. */
  ends: boolean;
  isBrief: boolean;
}

const MAX_GRIDS = 64;
/** A scan reads many files at once. Together they hold no more numbers of coordinates than this. */
const MAX_ITEMS_AT_ONCE = 4 * MAX_COORDINATE_ITEMS;

const inFlight = { items: 0, onFewer: Promise.withResolvers<void>() };

/** Reads a hierarchy's coordinates. Whatever stops that, but for the network, is only a reason. */
export async function readExtent(
  hierarchy: Hierarchy,
  reader: ArrayReader,
  { footprint, time, ends, isBrief }: ExtentRequest,
): Promise<HierarchyExtent> {
  const variables = variablesOf(hierarchy);
  const coordinates = new Coordinates(reader, isBrief);
  const clocks = time ? timeCoordinatesOf(variables) : [];
  const groups = (footprint ? gridsOf(hierarchy, variables) : []).map((ways) => {
    const affordable = ways.filter((grids) => coordinates.affords(itemsToRead(grids)));
    return affordable.length > 0 ? affordable : ways.slice(0, 1);
  });
  const extent: HierarchyExtent = {};
  const reasonOf = (error: unknown) => {
    if (!(error instanceof TooCostly || error instanceof ByteLimitReached)) {
      return reasonFor(error, isBrief);
    }
    extent.isPostponed = true;
  };
  const items = 2 * itemsToRead(groups.flatMap(([grids = []]) => grids));
  // Every first read is asked for at once, so that they share their round trips.
  const [times, outline, axes] = await withRoomFor(items, () =>
    Promise.all([
      clocks.length > 0 ? readTimes(clocks, coordinates).catch(reasonOf) : undefined,
      groups.length > 0 ? readPlace(groups, coordinates).catch(reasonOf) : undefined,
      ends ? readEnds(variables, coordinates) : undefined,
    ]));
  if (axes?.size) extent.ends = axes;
  if (typeof times === "object") Object.assign(extent, times);
  else if (time) extent.time = clocks.length > 0 ? times : whyNoTime(variables);
  if (typeof outline === "object") extent.footprint = outline;
  else if (footprint) {
    const reason = groups.length > 0 ? outline : whyNoGrid(variables);
    extent.footprint = statedFootprint(hierarchy.groups.get("/")) ?? reason;
  }
  return extent;
}

async function readPlace(groups: Grid[][][], coordinates: Coordinates): Promise<Footprint> {
  const grids = groups.flatMap(([grids = []]) => grids);
  if (grids.length > MAX_GRIDS) throw new Unreadable(`it has more than ${MAX_GRIDS} grids`);
  coordinates.requireAffordable(itemsToRead(grids), "its latitude");
  const readGroup = async ([grids = [], ...others]: Grid[][]): Promise<Footprint[]> => {
    try {
      return await Promise.all(grids.map((grid) => readFootprint(grid, coordinates)));
    } catch (error) {
      if (!(error instanceof Unreadable) || others.length === 0) throw error;
      if (coordinates.isBrief) throw new TooCostly();
      return readGroup(others);
    }
  };
  const footprints = (await Promise.all(groups.map(readGroup))).flat();
  return unionOf(footprints as [Footprint, ...Footprint[]]);
}

async function readEnds(
  variables: Variable[],
  coordinates: Coordinates,
): Promise<HierarchyExtent["ends"]> {
  const clocks = timeCoordinatesOf(variables).map(({ path }) => path);
  const axes = variables.filter(({ path, isDimension }) => isDimension && !clocks.includes(path));
  const all = await Promise.all(
    axes.slice(0, MAX_GRIDS).map(async (axis) => {
      const values = await coordinates.ends(axis).catch((error) => {
        if (!(error instanceof ByteLimitReached)) reasonFor(error, false);
      });
      return values ? [[axis.path, values] as const] : [];
    }),
  );
  return new Map(all.flat());
}

/** How many latitudes must be read whole. */
function itemsToRead(grids: Grid[]): number {
  return grids.reduce((sum, { kind, y }) => sum + (kind === "points" ? itemsIn(y.shape) : 0), 0);
}

function reasonFor(error: unknown, isBrief: boolean): string {
  if (error instanceof Unreadable) return error.message;
  if (!(error instanceof Failure) || error.kind === "changed") throw error;
  // A scan should say that it failed, so that it is tried again. A peek has its header to show.
  if (!isBrief && (error.kind === "network" || error.kind === "refused")) throw error;
  return `its coordinates cannot be read (${(error.detail || error.message).replace(/\.$/, "")})`;
}

async function withRoomFor<T>(wanted: number, work: () => Promise<T>): Promise<T> {
  const items = wanted > 2 * MAX_COORDINATE_ITEMS ? 0 : wanted;
  while (inFlight.items + items > MAX_ITEMS_AT_ONCE) await inFlight.onFewer.promise;
  inFlight.items += items;
  try {
    return await work();
  } finally {
    inFlight.items -= items;
    inFlight.onFewer.resolve();
    inFlight.onFewer = Promise.withResolvers();
  }
}
