/**
 * The reference system that GeoTIFF's keys describe.
 * @module
 */
import { ModelTypeCode, TiffTagGeo as Key } from "@cogeotiff/core";
import { crsOfEpsg } from "../../earth/epsg.ts";
import type { Crs } from "../../earth/projection.ts";
import type { GeoKeys } from "./geo_keys.ts";
import { projectionTerms } from "./projections.ts";

/** A code of this value says that other keys spell the thing out. */
const USER_DEFINED = 32767;
const WGS_84 = 4326;
/** The codes of UTM's zones as projections, and how far from them those on WGS 84 are. */
const UTM = { north: 16001, south: 16101, zones: 60, toSystem: 16600 };
const ESRI_WKT = /^ESRI PE String = (.*)/s;

/** The EPSG code of the system, if it has one. */
export function epsgOf(keys: GeoKeys): number | undefined {
  const geodetic = codeOf(keys, Key.GeodeticCRSGeoKey);
  if (!isProjected(keys)) return geodetic;
  const projection = codeOf(keys, Key.ProjectionGeoKey) ?? 0;
  const isUtm = [UTM.north, UTM.south].some((first) =>
    projection >= first && projection < first + UTM.zones
  );
  const isInMetres = (keys.number(Key.ProjLinearUnitsGeoKey) ?? 9001) === 9001;
  return codeOf(keys, Key.ProjectedCRSGeoKey) ??
    (isUtm && isInMetres && geodetic === WGS_84 ? projection + UTM.toSystem : undefined);
}

/** What the file calls its system, if anything. */
export function crsNameOf(keys: GeoKeys): string | undefined {
  const citations = isProjected(keys)
    ? [Key.GTCitationGeoKey, Key.ProjectedCitationGeoKey]
    : [Key.GeodeticCitationGeoKey, Key.GTCitationGeoKey];
  const method = /PROJECTION\["([^"]+)/.exec(wktOf(keys) ?? "")?.[1];
  return citations.map((key) => keys.text(key).replace(/^[GP]CS Name = /, "").split(/[|\n]/)[0])
    .find((name) => name && !/^(unnamed|unknown|ESRI PE String.*)$/i.test(name)) ??
    method?.replaceAll("_", " ");
}

/** Whether the coordinates are lengths, and not angles. */
export function isProjected(keys: GeoKeys): boolean {
  const model = keys.number(Key.GTModelTypeGeoKey);
  if (model === ModelTypeCode.Geographic) return false;
  return model === ModelTypeCode.Projected || wktOf(keys)?.startsWith("PROJCS") ||
    keys.number(Key.ProjectedCRSGeoKey, Key.ProjectionGeoKey, Key.ProjMethodGeoKey) !== undefined;
}

/** The system, or why it is not known, as a clause. */
export async function crsOf(keys: GeoKeys): Promise<Crs | string> {
  const model = keys.number(Key.GTModelTypeGeoKey);
  if (model === ModelTypeCode.Geocentric) return "its coordinates are geocentric";
  const code = epsgOf(keys);
  if (code === WGS_84 || (code && !isProjected(keys))) return crsOfEpsg(code);
  if (code) return inUnitOf(keys, await crsOfEpsg(code));
  const hasMethod = codeOf(keys, Key.ProjMethodGeoKey) ?? codeOf(keys, Key.ProjectionGeoKey);
  const wkt = wktOf(keys);
  if (wkt && (!hasMethod || /Auxiliary_Sphere|EXTENSION\["PROJ4"/.test(wkt))) {
    return /Auxiliary_Sphere/.test(wkt) ? crsOfEpsg(3857) : { definition: wkt };
  }
  if (isProjected(keys) && !hasMethod) return "its projection is not stated";
  const { toProj4 } = await import("geotiff-geokeys-to-proj4");
  const { proj4: given, conversionParameters, errors } = toProj4(geodeticKeys(keys));
  // The library gives a prime meridian that has a code as a bare number.
  const proj4 = given.replace(/ (-?[\d.]+)(?= |$)/, " +pm=$1");
  if (!/\+(a|ellps)=/.test(proj4) && !isProjected(keys) && model !== ModelTypeCode.Geographic) {
    return "no reference system is stated";
  }
  if (errors.CRSNotSupported) return "its datum is not known";
  const degrees = conversionParameters.x;
  if (!isProjected(keys)) return { definition: proj4, scale: degrees };
  const metres = await metresInUnit(keys) ?? 1;
  const projection = codeOf(keys, Key.ProjectionGeoKey);
  const listed = projection && toProj4({ ProjectionGeoKey: projection });
  const terms = projectionTerms(keys, metres, degrees) ??
    (listed && !listed.isGCS ? listed.proj4 : undefined);
  if (!terms || !(metres > 0)) return "its projection is not known";
  const datum = proj4.split(" ").filter((term) => /^\+(a|b|ellps|pm|towgs84)=/.test(term));
  return { definition: [terms, ...datum].join(" "), scale: metres };
}

/** A file may state another unit than its code has, and GDAL then takes the file's. */
async function inUnitOf(keys: GeoKeys, crs: Crs | string): Promise<Crs | string> {
  const metres = typeof crs === "string" ? undefined : await metresInUnit(keys);
  if (typeof crs === "string" || metres === undefined) return crs;
  const own = Number([...String(crs.definition).matchAll(/\+to_meter=(\S+)/g)].at(-1)?.[1] ?? 1);
  return metres > 0 ? { ...crs, scale: metres / own } : "its unit of length is not known";
}

/** Undefined where no unit is stated, and NaN where it is not known. */
async function metresInUnit(keys: GeoKeys): Promise<number | undefined> {
  const unit = keys.number(Key.ProjLinearUnitsGeoKey);
  if (!unit || unit === 9001) return unit ? 1 : undefined;
  if (unit === USER_DEFINED) return keys.number(Key.ProjLinearUnitSizeGeoKey) ?? NaN;
  const { toProj4 } = await import("geotiff-geokeys-to-proj4");
  const { conversionParameters, errors } = toProj4({
    ProjectionGeoKey: UTM.north,
    ProjLinearUnitsGeoKey: unit,
  });
  return Object.keys(errors).length > 0 ? NaN : conversionParameters.x;
}

/** The keys of the datum and of the unit of angle, under the library's names. */
function geodeticKeys(keys: GeoKeys) {
  return {
    GeodeticCRSGeoKey: codeOf(keys, Key.GeodeticCRSGeoKey),
    GeodeticDatumGeoKey: codeOf(keys, Key.GeodeticDatumGeoKey),
    EllipsoidGeoKey: codeOf(keys, Key.EllipsoidGeoKey),
    EllipsoidSemiMajorAxisGeoKey: keys.number(Key.EllipsoidSemiMajorAxisGeoKey),
    EllipsoidSemiMinorAxisGeoKey: keys.number(Key.EllipsoidSemiMinorAxisGeoKey),
    EllipsoidInvFlatteningGeoKey: keys.number(Key.EllipsoidInvFlatteningGeoKey),
    PrimeMeridianGeoKey: codeOf(keys, Key.PrimeMeridianGeoKey),
    PrimeMeridianLongitudeGeoKey: keys.number(Key.PrimeMeridianLongitudeGeoKey),
    GeogAngularUnitsGeoKey: keys.number(Key.GeogAngularUnitsGeoKey),
    GeogAngularUnitSizeGeoKey: keys.number(Key.GeogAngularUnitSizeGeoKey),
    GeogTOWGS84GeoKey: keys.numbers(Key.GeogTOWGS84GeoKey),
  };
}

function codeOf(keys: GeoKeys, key: Key): number | undefined {
  const code = keys.number(key);
  return code && code !== USER_DEFINED ? code : undefined;
}

/** GDAL and ArcGIS put WKT in a citation where the keys cannot describe a system. */
function wktOf(keys: GeoKeys): string | undefined {
  return [Key.ProjectedCitationGeoKey, Key.GTCitationGeoKey, Key.GeodeticCitationGeoKey]
    .map((key) => ESRI_WKT.exec(keys.text(key))?.[1]).find(Boolean);
}
