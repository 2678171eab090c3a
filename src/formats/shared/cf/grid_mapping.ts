/**
 * The reference system that a CF grid mapping describes.
 * @module
 */
import { shorten } from "../../../base/section.ts";
import { crsOfEpsg } from "../../../earth/epsg.ts";
import { type Crs, LON_LAT } from "../../../earth/projection.ts";
import type { Source } from "../evidence.ts";
import { type Annotated, attributeNumbers, attributeText } from "./variables.ts";

/** The name of the mapping whose coordinates are angles about another pole. */
export const ROTATED_POLE = "rotated_latitude_longitude";

const LON = "lon_0=longitude_of_projection_origin|longitude_of_central_meridian";
const CENTRE = `${LON} lat_0=latitude_of_projection_origin`;
const PARALLELS = "lat_1=standard_parallel lat_2=standard_parallel#";
const SCALE = "k_0?scale_factor_at_projection_origin|scale_factor_at_central_meridian";
const TRUE_SCALE = `lat_ts?standard_parallel ${SCALE}`;

/**
 * Each mapping's name in PROJ, and the attributes that give its terms. `=` marks a term that must be
 * there, `?` one that may be, `|` another name, and `#` an attribute's last number.
 */
const MAPPINGS = new Map([
  ["albers_conical_equal_area", `aea ${CENTRE} ${PARALLELS}`],
  ["azimuthal_equidistant", `aeqd ${CENTRE}`],
  ["geostationary", `geos ${LON} h=perspective_point_height`],
  ["lambert_azimuthal_equal_area", `laea ${CENTRE}`],
  ["lambert_conformal_conic", `lcc ${CENTRE}|standard_parallel ${PARALLELS} ${SCALE}`],
  ["lambert_cylindrical_equal_area", `cea ${LON} ${TRUE_SCALE}`],
  ["mercator", `merc ${LON} ${TRUE_SCALE}`],
  [
    "oblique_mercator",
    "omerc lonc=longitude_of_projection_origin lat_0=latitude_of_projection_origin " +
    `alpha=azimuth_of_central_line gamma?rectified_grid_angle ${SCALE}`,
  ],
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
  ["vertical_perspective", `tpers ${CENTRE} h=perspective_point_height`],
]);
const METRES_IN_UNIT: [RegExp, number][] = [
  [/^(m|met(er|re)s?)$/i, 1],
  [/^(km|kilomet(er|re)s?|1000 ?m(et(er|re)s?)?)$/i, 1000],
  [/^(ft|foot|feet|international_f(oo|ee)t)$/i, 0.3048],
  [/^us[_ ]survey[_ ]f(oo|ee)t$/i, 1200 / 3937],
];

/** A reference system, or why it is not known, as a clause. */
type System = Source<Crs | string>;

/**
 * The systems of a mapping whose coordinates have these units, the best first. A mapping may have both
 * a whole definition, such as WKT, and CF's parameters. Writers get the parameters wrong more often.
 */
export async function systemsOfMapping(mapping: Annotated, units: string): Promise<System[]> {
  const name = attributeText(mapping, "grid_mapping_name").toLowerCase();
  const parameters = {
    name: "the grid mapping's parameters",
    value: crsOfParameters(name, mapping, units),
  };
  // proj4 misreads the WKT of these two.
  const needsNoMore = typeof parameters.value === "object" &&
    [ROTATED_POLE, "geostationary"].includes(name);
  const value = needsNoMore ? undefined : await crsOfDefinition(definitionIn(mapping), units);
  return value ? [{ name: "the grid mapping's definition", value }, parameters] : [parameters];
}

/** The WKT, PROJ string or EPSG code among a node's attributes. Empty where it has none. */
export function definitionIn(node: Annotated): string {
  const isDefinition = (text: string) => /^(EPSG:+\d+$|\+\w+=|[A-Z_]+\[)/i.test(text);
  const code = attributeText(node, "epsg_code", "epsg", "EPSG_code", "proj:epsg", "proj:code");
  return [
    ...["crs_wkt", "spatial_ref", "esri_pe_string", "proj:wkt2"].map((name) =>
      attributeText(node, name)
    ),
    code.replace(/^\d+$/, "EPSG:$&"),
    ...["proj4", "proj4text", "proj4_params", "proj4_string", "proj4string", "pyproj_srs", "crs"]
      .map((name) => attributeText(node, name)),
  ].find(isDefinition) ?? "";
}

async function crsOfDefinition(text: string, units: string): Promise<Crs | string | undefined> {
  if (!text) return;
  const code = /^(?:EPSG:+|\+init=EPSG:)(\d+)$/i.exec(text)?.[1];
  const own = code ?? /(?:AUTHORITY|ID)\["EPSG", *"?(\d+)"?\]\]$/.exec(text)?.[1];
  const coded = own === undefined ? undefined : await crsOfEpsg(Number(own));
  const crs = typeof coded === "object" || (coded && code) ? coded : { definition: text };
  return typeof crs === "string" ? crs : { ...crs, metres: metresIn(units) };
}

function crsOfParameters(name: string, mapping: Annotated, units: string): Crs | string {
  if (name === "latitude_longitude") {
    const isUsual = !attributeNumbers(mapping, "longitude_of_prime_meridian")[0];
    return isUsual
      ? LON_LAT
      : { definition: definitionOf(new Map([["proj", "longlat"]]), mapping) };
  }
  const terms = termsOf(name, mapping);
  if (!terms) {
    return MAPPINGS.has(name)
      ? `its grid mapping, ${name}, lacks a parameter`
      : `its grid mapping${name && `, ${shorten(name, 40)},`} is not known`;
  }
  if (name === ROTATED_POLE) return { definition: definitionOf(rotated(terms), mapping) };
  const radians = name === "geostationary" ? radiansIn(units) : undefined;
  const metres = radians
    ? radians * Number(terms.get("h"))
    : /^1?$/.test(units)
    ? 1
    : metresIn(units);
  if (!metres) return `the unit of its coordinates, ${shorten(units, 30)}, is not known`;
  const origin = (name: string) => (attributeNumbers(mapping, name)[0] ?? 0) * metres;
  terms.set("x_0", origin("false_easting")).set("y_0", origin("false_northing"));
  if (name === "geostationary") terms.set("sweep", sweepOf(mapping));
  // As in pyproj, the grid's y axis runs along the central line, unless GDAL's attribute turns it.
  if (name === "oblique_mercator") terms.set("gamma", terms.get("gamma") ?? 0);
  return { definition: definitionOf(terms, mapping), scale: metres };
}

type Terms = Map<string, string | number>;

/** Undefined for a mapping that is not known, or that lacks a parameter. */
function termsOf(name: string, mapping: Annotated): Terms | undefined {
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

function definitionOf(terms: Terms, mapping: Annotated): string {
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
  const shift = attributeNumbers(mapping, "towgs84");
  return [
    ...[...terms].map(([term, value]) => `+${term}=${value}`),
    major ? `+a=${major} +b=${minor}` : "+ellps=WGS84",
    ...meridian ? [`+pm=${meridian}`] : [],
    ...[3, 7].includes(shift.length) ? [`+towgs84=${shift}`] : [],
  ].join(" ");
}

function sweepOf(mapping: Annotated): string {
  const isX = attributeText(mapping, "sweep_angle_axis").toLowerCase() === "x" ||
    attributeText(mapping, "fixed_angle_axis").toLowerCase() === "y";
  return isX ? "x" : "y";
}

function metresIn(units: string): number | undefined {
  const multiple = /^([\d.]+) met(er|re)s?$/.exec(units)?.[1];
  return multiple ? Number(multiple) : METRES_IN_UNIT.find(([names]) => names.test(units))?.[1];
}

/** For the scanning angles of a geostationary view. */
function radiansIn(units: string): number | undefined {
  if (/^rad/i.test(units)) return 1;
  if (/^(micro|u)rad/i.test(units)) return 1e-6;
  return /^deg/i.test(units) ? Math.PI / 180 : undefined;
}
