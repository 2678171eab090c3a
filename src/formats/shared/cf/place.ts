/**
 * The place of a file that follows the CF conventions, from its grids and its attributes together.
 * @module
 */
import { type Footprint, unionOf } from "../../../earth/footprint.ts";
import type { Hierarchy } from "../arrays/model.ts";
import { itemsIn, TooCostly, Unreadable } from "../arrays/reader.ts";
import type { PlaceFinding } from "../earth_extent.ts";
import { type Source, weighPlaces } from "../evidence.ts";
import { type GridFootprints, readFootprint } from "./footprint.ts";
import { type Grid, gridsOf, whyNoGrid } from "./grids.ts";
import { statedFootprint } from "./stated_place.ts";
import { caveatOf, type Coordinates, Empty, MAX_COORDINATE_ITEMS, readEach } from "./values.ts";
import type { Variable } from "./variables.ts";

/** What one group of a file gives. */
interface GroupPlace {
  found: GridFootprints[];
  faults: Unreadable[];
}

const MAX_GRIDS = 64;
/** A scan reads many files at once. Together they hold no more numbers of coordinates than this. */
const MAX_ITEMS_AT_ONCE = 4 * MAX_COORDINATE_ITEMS;

const inFlight = { items: 0, onFewer: Promise.withResolvers<void>() };

/** A file's place. Without grids that can be read, that is the box which it states. */
export async function readPlace(
  hierarchy: Hierarchy,
  variables: Variable[],
  coordinates: Coordinates,
): Promise<PlaceFinding> {
  const groups = gridsOf(hierarchy, variables).map((ways) => {
    const affordable = ways.filter((grids) => coordinates.affords(itemsToRead(grids)));
    return affordable.length > 0 ? affordable : ways.slice(0, 1);
  });
  const stated = statedFootprint(hierarchy);
  if (groups.length === 0) {
    const reason = whyNoGrid(hierarchy, variables);
    return { footprint: typeof stated === "object" ? stated : reason ?? stated };
  }
  const grids = groups.flatMap(([grids = []]) => grids);
  if (grids.length > MAX_GRIDS) throw new Unreadable(`it has more than ${MAX_GRIDS} grids`);
  coordinates.requireAffordable(itemsToRead(grids), "its latitude");
  const places = await withRoomFor(
    2 * itemsToRead(grids),
    () => Promise.all(groups.map((ways) => readGroup(ways, coordinates))),
  );
  const faults = places.flatMap(({ faults }) => faults);
  const [first, ...rest] = places.flatMap(({ found }) => found);
  if (!first) throw faults[0];
  const value = unionOf([first[0].value, ...rest.map(([own]) => own.value)]);
  // Where there are several grids, each is weighed against its own other sources.
  const disputed = [first, ...rest].map(([own, ...others]) => weighPlaces(own, others))
    .filter(({ rivalFootprints }) => rivalFootprints);
  const box: Source<Footprint>[] = typeof stated === "object"
    ? [{ name: "the stated box", value: stated }]
    : [];
  const findings = [...disputed, weighPlaces({ name: "the coordinates", value }, box)];
  const rivals = findings.flatMap(({ rivalFootprints = [] }) => rivalFootprints);
  return {
    footprint: value,
    footprintCaveat: findings[0]?.footprintCaveat ?? caveatOf(faults, "place"),
    rivalFootprints: rivals.length > 0 ? rivals : undefined,
  };
}

/** The first way that gives a place, with the group's grid mapping as a second opinion. */
async function readGroup(ways: Grid[][], coordinates: Coordinates): Promise<GroupPlace> {
  const [grids = [], ...others] = ways;
  const read = (grids: Grid[]) => readEach(grids.map((grid) => readFootprint(grid, coordinates)));
  const isSingleSet = grids.length === 1 && grids[0]?.kind === "points" && itemsToRead(grids) > 1;
  const mapped = isSingleSet && !coordinates.isBrief
    ? others.flat().filter(({ kind }) => kind === "projected")
    : [];
  const [{ values, faults }, second] = await Promise.all([read(grids), read(mapped)]);
  const opinions = second.values.map(([{ value }]) => ({ name: "the grid mapping", value }));
  if (values.length > 0) return { found: values.map((own) => [...own, ...opinions]), faults };
  // Another set of points may be that of other things, so it stands in only for an empty one.
  const isEmpty = faults.every((fault) => fault instanceof Empty);
  const next = others.filter(([grid]) => isEmpty || !isSingleSet || grid?.kind !== "points");
  if (next.length === 0) return { found: [], faults };
  if (coordinates.isBrief) throw new TooCostly();
  const later = await readGroup(next, coordinates);
  return later.found.length > 0 ? later : { found: [], faults };
}

/** How many latitudes must be read whole. */
function itemsToRead(grids: Grid[]): number {
  return grids.reduce((sum, grid) => sum + (grid.kind === "points" ? itemsIn(grid.y.shape) : 0), 0);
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
