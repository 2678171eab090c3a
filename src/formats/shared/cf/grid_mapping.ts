/**
 * The reference system that a CF grid mapping describes.
 * @module
 */
import { shorten } from "../../../base/section.ts";
import { crsOfEpsg } from "../../../earth/epsg.ts";
import { type Crs, LON_LAT } from "../../../earth/projection.ts";
import type { ArrayNode } from "../arrays/model.ts";
import { attributeNumbers, attributeText } from "./variables.ts";

/** The name of the mapping whose coordinates are angles about another pole. */
export const ROTATED_POLE = "rotated_latitude_longitude";

const LON = "lon_0=longitude_of_projection_origin|longitude_of_central_meridian";
const CENTRE = `${LON} lat_0=latitude_of_projection_origin`;
const CONE = `${CENTRE} lat_1=standard_parallel lat_2=standard_parallel#`;
const SCALE = "k_0?scale_factor_at_projection_origin|scale_factor_at_central_meridian";
const TRUE_SCALE = `lat_ts?standard_parallel ${SCALE}`;

/**
 * Each mapping's name in PROJ, and the attributes that give its terms. `=` marks a term that must be
 * there, `?` one that may be, `|` another name, and `#` an attribute's last number.
 */
const MAPPINGS = new Map([
  ["albers_conical_equal_area", `aea ${CONE}`],
  ["azimuthal_equidistant", `aeqd ${CENTRE}`],
  ["geostationary", `geos ${LON} h=perspective_point_height`],
  ["lambert_azimuthal_equal_area", `laea ${CENTRE}`],
  ["lambert_conformal_conic", `lcc ${CONE}`],
  ["lambert_cylindrical_equal_area", `cea ${LON} ${TRUE_SCALE}`],
  ["mercator", `merc ${LON} ${TRUE_SCALE}`],
  ["orthographic", `ortho ${CENTRE}`],
  [
    "polar_stereographic",
    `stere lon_0=straight_vertical_longitude_from_pole|longitude_of_projection_origin ` +
    `lat_0=latitude_of_projection_origin|standard_parallel ${TRUE_SCALE}`,
  ],
  [
    ROTATED_POLE,
    "ob_tran lon_0=grid_north_pole_longitude o_lat_p=grid_north_pole_latitude " +
    "o_lon_p?north_pole_grid_longitude",
  ],
  ["sinusoidal", `sinu ${LON}`],
  ["stereographic", `stere ${CENTRE} ${SCALE}`],
  ["transverse_mercator", `tmerc ${CENTRE} ${SCALE}`],
]);
const METRES_IN_UNIT: [RegExp, number][] = [
  [/^(m|met(er|re)s?|1?)$/i, 1],
  [/^(km|kilomet(er|re)s?|1000 ?m(et(er|re)s?)?)$/i, 1000],
  [/^(ft|foot|feet|international_f(oo|ee)t)$/i, 0.3048],
  [/^us[_ ]survey[_ ]f(oo|ee)t$/i, 1200 / 3937],
];

/** The system of a mapping whose coordinates have these units, or why it is not known, as a clause. */
export async function crsOfMapping(mapping: ArrayNode, units: string): Promise<Crs | string> {
  const name = attributeText(mapping, "grid_mapping_name").toLowerCase();
  if (name === "latitude_longitude") return LON_LAT;
  const terms = termsOf(name, mapping);
  if (terms && name === ROTATED_POLE) return { definition: definitionOf(rotated(terms), mapping) };
  const metres = name === "geostationary" && /^rad/i.test(units)
    ? terms?.get("h")
    : metresIn(units);
  if (terms && typeof metres === "number") {
    const origin = (name: string) => (attributeNumbers(mapping, name)[0] ?? 0) * metres;
    terms.set("x_0", origin("false_easting")).set("y_0", origin("false_northing"));
    if (name === "geostationary") terms.set("sweep", sweepOf(mapping));
    return { definition: definitionOf(terms, mapping), scale: metres };
  }
  // These state their own unit, which is the coordinates' unless those are in kilometres.
  const scale = metres === 1000 ? metres : 1;
  const definition = attributeText(mapping, "crs_wkt", "spatial_ref", "esri_pe_string", "proj4") ||
    attributeText(mapping, "proj4text", "proj4_params", "proj4_string");
  const code = /^(?:EPSG:)?(\d+)$/i.exec(attributeText(mapping, "epsg_code", "epsg"))?.[1] ??
    /(?:AUTHORITY|ID)\["EPSG", *"?(\d+)"?\]\]$/.exec(definition)?.[1];
  const coded = code === undefined ? undefined : await crsOfEpsg(Number(code));
  if (typeof coded === "object") return { ...coded, scale: scale * (coded.scale ?? 1) };
  if (definition) return { definition, scale };
  if (terms) return `the unit of its coordinates, ${shorten(units, 30)}, is not known`;
  if (MAPPINGS.has(name)) return `its grid mapping, ${name}, lacks a parameter`;
  return coded ?? `its grid mapping${name && `, ${shorten(name, 40)},`} is not known`;
}

type Terms = Map<string, string | number>;

/** Undefined for a mapping that is not known, or that lacks a parameter. */
function termsOf(name: string, mapping: ArrayNode): Terms | undefined {
  const [projection, ...rules] = MAPPINGS.get(name)?.split(" ") ?? [];
  if (!projection) return;
  const terms: Terms = new Map([["proj", projection]]);
  for (const rule of rules) {
    const [term = "", names = ""] = rule.split(/[=?#]/);
    const value = names.split("|").flatMap((name) =>
      attributeNumbers(mapping, name).at(rule.endsWith("#") ? -1 : 0) ?? []
    )[0];
    if (value !== undefined) {
      terms.set(term, value);
    } else if (rule.includes("=")) {
      return;
    }
  }
  // Some writers leave out the pole, which the sign of the standard parallel shows.
  if (name === "polar_stereographic") {
    terms.set("lat_0", 90 * Math.sign(Number(terms.get("lat_0"))));
  }
  return terms;
}

/** PROJ turns the globe about the meridian opposite the new pole. */
function rotated(terms: Terms): Terms {
  return terms.set("o_proj", "longlat").set("o_lon_p", terms.get("o_lon_p") ?? 0)
    .set("lon_0", Number(terms.get("lon_0")) + 180);
}

function definitionOf(terms: Terms, mapping: ArrayNode): string {
  // Some writers give the Earth's size in kilometres.
  const length = (name: string) =>
    attributeNumbers(mapping, name).map((size) =>
      size > 6300 && size < 6400 ? 1000 * size : size
    )[0];
  const [flattening] = attributeNumbers(mapping, "inverse_flattening");
  const major = length("earth_radius") ?? length("semi_major_axis");
  const minor = length("earth_radius") ?? length("semi_minor_axis") ??
    (major && flattening ? major * (1 - 1 / flattening) : major);
  const [meridian] = attributeNumbers(mapping, "longitude_of_prime_meridian");
  return [
    ...[...terms].map(([term, value]) => `+${term}=${value}`),
    major ? `+a=${major} +b=${minor}` : "+ellps=WGS84",
    ...meridian ? [`+pm=${meridian}`] : [],
  ].join(" ");
}

function sweepOf(mapping: ArrayNode): string {
  const isX = attributeText(mapping, "sweep_angle_axis").toLowerCase() === "x" ||
    attributeText(mapping, "fixed_angle_axis").toLowerCase() === "y";
  return isX ? "x" : "y";
}

function metresIn(units: string): number | undefined {
  const multiple = /^([\d.]+) met(er|re)s?$/.exec(units)?.[1];
  return multiple ? Number(multiple) : METRES_IN_UNIT.find(([names]) => names.test(units))?.[1];
}
