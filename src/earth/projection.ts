/**
 * Turns the coordinates of a reference system into longitude and latitude, with proj4.
 * @module
 */
import { wrapped } from "./box.ts";
import type { Point } from "./footprint.ts";
import { correct, type Parsed } from "./proj4_faults.ts";

/** A coordinate reference system: a PROJ string, WKT, or PROJJSON. */
export interface Crs {
  definition: string | object;
  /** How many of the definition's units, or of degrees, one unit of the coordinates is. */
  scale?: number;
  /** The metres in one unit of projected coordinates that state their own. It overrides `scale`. */
  metres?: number;
}

/** A way from a system's coordinates to the Earth. */
export interface Projection {
  /** Undefined off the Earth. */
  toLonLat(x: number, y: number): Point | undefined;
  /** Set where the coordinates are angles already. Their longitudes are then not wrapped. */
  isGeographic?: boolean;
  /** For a map of the world that is cut open: the longitude opposite the cut. */
  centralMeridian?: number;
}

/** Longitude and latitude on WGS 84, which need no library. */
export const LON_LAT: Crs = { definition: "+proj=longlat +datum=WGS84" };

const DEGREES = 180 / Math.PI;
const EARTH_RADIUS = { min: 6.3e6, max: 6.4e6 };
/** These maps go on past their east and west edges, into the next turn of the Earth. */
const REPEATING = ["merc", "eqc", "cea", "mill"];
/** These maps end at the meridian opposite their centre. */
const CUT_OPEN = ["sinu", "moll", "robin", "eqearth", "eck6", "vandg", "bonne"];
/** A point that comes back further than this from where it began is off the map. */
const MAX_ROUND_TRIP_METRES = 2000;
const MAX_REMEMBERED = 256;

const remembered = new Map<string, Promise<Projection | string>>();

/** The projection of a reference system, or why it has none, as a clause. */
export function projectionOf(crs: Crs): Promise<Projection | string> {
  const key = JSON.stringify(crs);
  const projection = remembered.get(key) ?? load(crs);
  if (remembered.size === MAX_REMEMBERED) remembered.clear();
  remembered.set(key, projection);
  return projection;
}

async function load(crs: Crs): Promise<Projection | string> {
  const { definition: given, scale: ownScale = 1 } = crs;
  if (given === LON_LAT.definition) return geographic(ownScale, 0);
  const axis = /\+axis=(\w+)/.exec(String(given))?.[1] ?? "";
  const definition = typeof given === "string"
    ? given.replace("+proj=nsper", "+proj=tpers")
    : given;
  const { default: proj4 } = await import("proj4");
  let parsed: Parsed, falseOrigin: Point, converter;
  try {
    const source = new proj4.Proj(definition as string);
    parsed = source as unknown as Parsed;
    falseOrigin = correct(parsed, String(definition));
    converter = proj4(source, "WGS84");
  } catch {
    return `its projection${nameIn(definition)} is not known`;
  }
  const { a, names, long0 = 0, to_meter: metres = 1, from_greenwich = 0 } = parsed;
  if (!(a > EARTH_RADIUS.min && a < EARTH_RADIUS.max)) return "it is a map of another body";
  const isOneOf = (known: string[]) => known.some((name) => names.includes(name));
  if (isOneOf(["geocent"])) return "its coordinates are geocentric";
  if (isOneOf(["longlat"])) return geographic(ownScale, from_greenwich * DEGREES);

  const scale = crs.metres ? crs.metres / metres : ownScale;
  const centralMeridian = isOneOf(CUT_OPEN) ? (long0 + from_greenwich) * DEGREES : undefined;
  const [x0, y0] = falseOrigin;
  const repeats = isOneOf(REPEATING);
  const isRotatedPole = isOneOf(["ob_tran"]) && /o_proj=(longlat|latlon)/.test(String(definition));
  const toLonLat = (first: number, second: number): Point | undefined => {
    const [east, north] = alongAxes(axis, first * scale, second * scale);
    const [x, y] = [east - x0 / metres, north - y0 / metres];
    try {
      if (isRotatedPole) return Math.abs(y) <= 90 ? converter.forward([x, y] as Point) : undefined;
      const point = converter.forward([x, y] as Point);
      const [backX, backY] = converter.inverse(point);
      const error = Math.hypot(repeats ? 0 : backX - x, backY - y) * metres;
      const isAtCut = Math.abs(wrapped(point[0] - (centralMeridian ?? point[0]))) > 180 - 1e-7;
      return error <= MAX_ROUND_TRIP_METRES && Math.abs(point[1]) <= 90 && !isAtCut
        ? point
        : undefined;
    } catch {
      // Some projections throw for a point that is off the map, and others give NaN.
      return;
    }
  };
  return { toLonLat, centralMeridian };
}

function geographic(scale: number, primeMeridian: number): Projection {
  return { isGeographic: true, toLonLat: (x, y) => [x * scale + primeMeridian, y * scale] };
}

/** Files put the easting first, whatever order a system states. They keep axes that point west and south. */
function alongAxes(axis: string, first: number, second: number): [east: number, north: number] {
  if (axis.startsWith("sw")) return [-second, -first];
  return axis.startsWith("ws") ? [-first, -second] : [first, second];
}

function nameIn(definition: string | object): string {
  const text = typeof definition === "string" ? definition : JSON.stringify(definition);
  const name = /(?:\+proj=|PROJECTION\["|METHOD\["|"method":\{"name":")([^"+]{1,60})/.exec(text);
  return name ? `, ${name[1]?.trim()},` : "";
}
