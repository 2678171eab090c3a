/**
 * A projection that a GeoTIFF spells out in keys, as PROJ's terms. The library for EPSG's codes
 * leaves some of these keys out, and gives longitude and latitude where it knows no better.
 * @module
 */
import { TiffTagGeo as Key } from "@cogeotiff/core";
import type { GeoKeys } from "./geo_keys.ts";

/** A projection's parameters. Writers differ on which key holds each. */
interface Parameters {
  lon: number;
  lat: number;
  scale: number;
  parallel?: number;
  secondParallel?: number;
  azimuth: number;
  gridAngle?: number;
}

type Terms = (parameters: Parameters) => string;

const centred = (name: string): Terms => ({ lon, lat, scale }) =>
  `+proj=${name} +lon_0=${lon} +lat_0=${lat} +k_0=${scale}`;
const conic = (name: string): Terms => ({ lon, lat, parallel = 0, secondParallel = parallel }) =>
  `+proj=${name} +lon_0=${lon} +lat_0=${lat} +lat_1=${parallel} +lat_2=${secondParallel}`;
const cylindrical = (name: string): Terms => ({ lon, lat, parallel = 0 }) =>
  `+proj=${name} +lon_0=${lon} +lat_0=${lat} +lat_ts=${parallel}`;
/** GDAL takes these on the sphere that has the ellipsoid's area. */
const onSphere = (name: string): Terms => (given) => `${centred(name)(given)} +R_A`;
const oblique = (more: string): Terms => ({ lon, lat, scale, azimuth, gridAngle = azimuth }) =>
  `+proj=omerc +lonc=${lon} +lat_0=${lat} +k_0=${scale} +alpha=${azimuth} +gamma=${gridAngle}${more}`;

/** By the values of ProjMethodGeoKey. */
const METHODS = new Map<number | undefined, Terms>([
  [1, centred("tmerc")],
  [3, oblique(" +no_uoff")],
  [
    7,
    ({ lon, lat, scale, parallel = lat }) =>
      `+proj=merc +lon_0=${lon} ${parallel ? `+lat_ts=${parallel}` : `+k_0=${scale}`}`,
  ],
  [8, conic("lcc")],
  [9, (given) => `${centred("lcc")(given)} +lat_1=${given.lat}`],
  [10, centred("laea")],
  [11, conic("aea")],
  [12, centred("aeqd")],
  [13, conic("eqdc")],
  [14, centred("stere")],
  // Its latitude is the pole, or else the parallel at which the scale is true.
  [
    15,
    ({ lon, lat, scale }) =>
      `+proj=stere +lon_0=${lon} +lat_0=${lat < 0 ? -90 : 90} +lat_ts=${lat} +k_0=${scale}`,
  ],
  [16, centred("sterea")],
  [17, cylindrical("eqc")],
  [18, centred("cass")],
  [19, centred("gnom")],
  [20, onSphere("mill")],
  [21, centred("ortho")],
  [22, centred("poly")],
  [23, centred("robin")],
  [24, centred("sinu")],
  [25, onSphere("vandg")],
  [26, centred("nzmg")],
  [27, (given) => `${centred("tmerc")(given)} +axis=wsu`],
  [28, cylindrical("cea")],
  [9815, oblique("")],
]);

/** The terms of the keys' projection, in metres. Undefined for a method that is not known. */
export function projectionTerms(
  keys: GeoKeys,
  metresInUnit: number,
  degreesInUnit: number,
): string | undefined {
  const angle = (...names: Key[]) => {
    const stated = keys.number(...names);
    return stated === undefined ? undefined : stated * degreesInUnit;
  };
  const terms = METHODS.get(keys.number(Key.ProjMethodGeoKey))?.({
    lon: angle(
      Key.ProjStraightVertPoleLongGeoKey,
      Key.ProjNatOriginLongGeoKey,
      Key.ProjFalseOriginLongGeoKey,
      Key.ProjCenterLongGeoKey,
    ) ?? 0,
    lat: angle(
      Key.ProjNatOriginLatGeoKey,
      Key.ProjFalseOriginLatGeoKey,
      Key.ProjCenterLatGeoKey,
    ) ?? 0,
    scale: keys.number(Key.ProjScaleAtNatOriginGeoKey, Key.ProjScaleAtCenterGeoKey) ?? 1,
    parallel: angle(Key.ProjStdParallel1GeoKey),
    secondParallel: angle(Key.ProjStdParallel2GeoKey),
    azimuth: keys.number(Key.ProjAzimuthAngleGeoKey) ?? 0,
    gridAngle: angle(Key.ProjRectifiedGridAngleGeoKey),
  });
  const metres = (...names: Key[]) => (keys.number(...names) ?? 0) * metresInUnit;
  const x = metres(
    Key.ProjFalseEastingGeoKey,
    Key.ProjFalseOriginEastingGeoKey,
    Key.ProjCenterEastingGeoKey,
  );
  const y = metres(
    Key.ProjFalseNorthingGeoKey,
    Key.ProjFalseOriginNorthingGeoKey,
    Key.ProjCenterNorthingGeoKey,
  );
  return terms && `${terms} +x_0=${x} +y_0=${y}`;
}
