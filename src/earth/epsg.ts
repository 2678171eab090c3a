import { type Crs, LON_LAT } from "./projection.ts";

const WGS_84 = [4326, 4979];
/** Codes that ESRI and Google gave to Web Mercator before it had one of EPSG's. */
const WEB_MERCATOR_ALIASES = [900913, 102100, 102113, 3785];

/** What the library's definitions lack, by a comparison of every code with PROJ. A later term wins. */
const CORRECTIONS: [terms: string, codes: number[]][] = [
  // Variant A of Hotine's oblique Mercator.
  ["+no_uoff", [3078, 3079, 3167, 3168, 3375, 3376, 3468, 3591, 5247, 6394, 6497, 6808]],
  ["+no_uoff", [6809, 6810, 6811, 6840, 6841, 6842, 6843, 24571, 26731, 26931, 29874]],
  // These are on the sphere that has the ellipsoid's area.
  ["+a=6371007.181 +b=6371007.181", [3973, 3974, 3975]],
  ["+a=6370997.241 +b=6370997.241", [9311]],
  // Clarke's yard, and the Indian yard.
  ["+to_meter=0.9143917962", [5472]],
  ["+to_meter=0.914398530744441", [24370, 24371, 24372, 24373, 24374, 24382]],
  // Laborde's projection of Madagascar.
  ["+lon_0=46.4372291666667", [8441]],
  ["+lon_0=44.1", [29701]],
];

/** The reference system that has an EPSG code, or why it is not known, as a clause. */
export async function crsOfEpsg(code: number): Promise<Crs | string> {
  if (WGS_84.includes(code)) return LON_LAT;
  // Most satellite scenes are in UTM on WGS 84, and the library takes a third of a peek's time to load.
  const [, hemisphere, zone] = /^32([67])(0[1-9]|[1-5]\d|60)$/.exec(String(code)) ?? [];
  if (zone) {
    return { definition: `+proj=utm +zone=${Number(zone)}${hemisphere === "7" ? " +south" : ""}` };
  }
  const { toProj4 } = await import("geotiff-geokeys-to-proj4");
  const known = WEB_MERCATOR_ALIASES.includes(code) ? 3857 : code;
  const { proj4, conversionParameters, errors } = toProj4({ ProjectedCRSGeoKey: known });
  if (Object.keys(errors).length > 0) return `its reference system, EPSG:${code}, is not known`;
  const terms = CORRECTIONS.filter(([, codes]) => codes.includes(code)).map(([terms]) => terms);
  // It gives the standard parallel of Mercator's variant B under the wrong name.
  const definition = [proj4.replace(/\+lat_1=(\S+) \+lat_ts /, "+lat_ts=$1 "), ...terms].join(" ");
  return { definition, scale: conversionParameters.x };
}
