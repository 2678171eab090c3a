import { asItIs, type Conversion } from "../saving.ts";
import type { EarthExtent } from "./earth_extent.ts";

/** A file's place and time as an index keeps them. Text in place of either is why it is unknown. */
interface SavedExtent {
  place?: SavedFootprint | string;
  time?: SavedTimeSpan | string;
  timeBounds?: [start: string | null, end: string | null];
  placeCaveat?: string;
  timeCaveat?: string;
  rivalFootprints?: SavedFootprint[];
  rivalTimes?: [first: string, last: string][];
}

interface SavedFootprint {
  box: [west: number, south: number, east: number, north: number];
  polygons?: [lon: number, lat: number][][][];
  isLoose?: boolean;
}

interface SavedTimeSpan {
  start: string;
  end: string;
  count?: number;
  step?: string | null;
  calendar?: string;
}

type Renamed = "footprint" | "footprintCaveat";

const FOOTPRINT = asItIs<EarthExtent["footprint"], SavedExtent["place"]>();
const REST = asItIs<Omit<EarthExtent, Renamed>, Omit<SavedExtent, "place" | "placeCaveat">>();

/** The conversion of a header that may have an extent, given that of the rest of it. */
export function withSavedExtent<Rest, Saved>(
  rest: Conversion<Rest, Saved>,
): Conversion<Rest & { extent?: EarthExtent }, Saved & { extent?: SavedExtent }> {
  return {
    save: (header) => ({ ...rest.save(header), extent: header.extent && save(header.extent) }),
    load: (saved) => ({ ...rest.load(saved), extent: saved.extent && load(saved.extent) }),
  };
}

function save({ footprint, footprintCaveat, ...rest }: EarthExtent): SavedExtent {
  return { place: FOOTPRINT.save(footprint), placeCaveat: footprintCaveat, ...REST.save(rest) };
}

function load({ place, placeCaveat, ...rest }: SavedExtent): EarthExtent {
  return { footprint: FOOTPRINT.load(place), footprintCaveat: placeCaveat, ...REST.load(rest) };
}
