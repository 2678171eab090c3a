/**
 * Finds the coordinates that put a file's data on the Earth.
 * @module
 */
import { shorten } from "../../../base/section.ts";
import type { ImageSize, Transform } from "../../../earth/image.ts";
import type { Hierarchy } from "../arrays/model.ts";
import { itemsIn } from "../arrays/reader.ts";
import { ROTATED_POLE } from "./grid_mapping.ts";
import { mappingsOf, missingMappingIn } from "./mapping_variables.ts";
import { type Annotated, attributeNumbers, attributeText, type Variable } from "./variables.ts";

/** What puts some data on the Earth. */
export type Grid = CoordinateGrid | TransformGrid;

/** A grid with no coordinates, whose mapping has GDAL's `GeoTransform`. */
interface TransformGrid {
  kind: "transform";
  size: ImageSize;
  transform: Transform;
  mapping: Annotated;
}

/** Two coordinates that belong together. */
export interface CoordinateGrid {
  /** `axes` are a row of longitudes and one of latitudes. `points` give both for each cell or station. */
  kind: "axes" | "points" | "projected";
  x: Variable;
  y: Variable;
  mapping?: Annotated;
}

/** How each of the two is known. */
const AXES = {
  x: {
    standardName: "longitude",
    units: /^degrees?[_ ]?(e|east|longitude)$/i,
    name: /^(nav_|x|g\d_)?lon(g|gitude)?s?(_\d+|_?2d|_m|_rho|cell)?$/i,
    projected: /^(projection_x(_angular)?_coordinate|grid_longitude)$/,
    projectedName: /^(x|xc|xgrid|rlon|easting)$/i,
  },
  y: {
    standardName: "latitude",
    units: /^degrees?[_ ]?(n|north|latitude)$/i,
    name: /^(nav_|x|g\d_)?lat(itude)?s?(_\d+|_?2d|_m|_rho|cell)?$/i,
    projected: /^(projection_y(_angular)?_coordinate|grid_latitude)$/,
    projectedName: /^(y|yc|ygrid|rlat|northing)$/i,
  },
};

/**
 * For each group that has any, the ways to place its data, the best first. A way has several grids
 * where the group has several pairs of axes.
 */
export function gridsOf(hierarchy: Hierarchy, variables: Variable[]): Grid[][][] {
  const mappings = mappingsOf(hierarchy);
  return [...Map.groupBy(variables, ({ group }) => group)].map(([group, own]) => {
    const [lons, lats] = [anglesAmong(own, "x"), anglesAmong(own, "y")];
    const { angular, projection } = mappings.get(group) ?? mappings.get("/") ?? {};
    const pairs = lats.flatMap((y): CoordinateGrid[] => {
      const x = partnerOf(y, lons);
      return x ? [{ kind: areAxes(x, y) ? "axes" : "points", x, y, mapping: angular }] : [];
    }).sort((a, b) => weightOf(b.y) - weightOf(a.y));
    const axes = pairs.filter(({ kind }) => kind === "axes");
    const [points, ...otherPoints] = pairs.filter(({ kind }) => kind === "points");
    const projected = projectedAmong(own, projection ?? angular) ??
      transformAmong(own, projection ?? angular);
    const isRotated = attributeText(projected?.mapping ?? NO_ATTRIBUTES, "grid_mapping_name")
      .toLowerCase() === ROTATED_POLE;
    // A lone point beside a grid is where the instrument or the projection's centre is.
    const isLone = points && itemsIn(points.y.shape) === 1;
    const isOneCell = axes.every(({ x, y }) => itemsIn(x.shape) * itemsIn(y.shape) === 1);
    // A mapping's parameters are more often wrong than the longitudes are, except for a rotated pole's.
    const ways: (Grid | undefined)[][] =
      projected && (isRotated || (isOneCell && (!points || isLone)))
        ? [[projected], isLone ? [] : [points]]
        : isOneCell
        ? [[points], isLone || !points ? axes : [], [projected], ...otherPoints.map((one) => [one])]
        : [axes];
    return ways.map((grids) => grids.filter((grid) => grid !== undefined))
      .filter(({ length }) => length > 0);
  }).filter(({ length }) => length > 0);
}

/** Why a file has no grid though it has some of what one needs, as a clause. */
export function whyNoGrid(hierarchy: Hierarchy, variables: Variable[]): string | undefined {
  const has = (axis: "x" | "y") => anglesAmong(variables, axis).length > 0;
  if (has("x") || has("y")) return "it has no longitudes and latitudes that belong together";
  const missing = missingMappingIn(hierarchy);
  if (missing) return `its grid mapping, ${shorten(missing, 40)}, is not in the file`;
  const [{ angular, projection = angular } = {}] = mappingsOf(hierarchy).values();
  if (projection) {
    const name = shorten(attributeText(projection, "grid_mapping_name"), 40);
    return `its grid mapping${name && `, ${name},`} has no x and y coordinates`;
  }
  const isProjected = variables.some(({ standardName }) => AXES.x.projected.test(standardName));
  if (isProjected) return "its projected coordinates have no grid mapping";
  const empty = [...hierarchy.arrays].find(([path, { shape }]) =>
    itemsIn(shape) === 0 && AXES.y.name.test(path.replace(/.*\//, ""))
  );
  return empty && "its latitudes are empty";
}

const NO_ATTRIBUTES = { attributes: new Map() };

function anglesAmong(variables: Variable[], axis: "x" | "y"): Variable[] {
  const known = AXES[axis];
  return variables.filter((variable) => {
    const { name, standardName, units, shape, isDimension, uses } = variable;
    if (standardName && standardName !== known.standardName && !known.units.test(units)) return;
    if (known.projected.test(standardName) || known.projectedName.test(name) && name[0] === "r") {
      return standardName === known.standardName;
    }
    if (known.name.test(name)) return /^(deg|rad|$)/i.test(units) || standardName !== "";
    // One number may be the latitude of anything, such as that of a satellite.
    const isCoordinate = itemsIn(shape) > 1 || isDimension || uses > 0;
    const isTitled = /^deg/i.test(units) &&
      attributeText(variable, "long_name").toLowerCase() === known.standardName;
    return isCoordinate &&
      (standardName === known.standardName || known.units.test(units) || isTitled);
  });
}

/** The longitude whose name is a latitude's but for that word, or else any that fits it. */
function partnerOf(lat: Variable, lons: Variable[]): Variable | undefined {
  const stem = ({ name }: Variable) => name.replace(/lat(itude)?|lon(g(itude)?)?/gi, "");
  const fitting = lons.filter((lon) =>
    lon !== lat && (areAxes(lon, lat) || haveSameCells(lon, lat))
  );
  return fitting.find((lon) => stem(lon) === stem(lat)) ??
    fitting.find((lon) => haveSameCells(lon, lat)) ??
    fitting.find((lon) => lon.isDimension === lat.isDimension);
}

function haveSameCells(x: Variable, y: Variable): boolean {
  return String(x.shape) === String(y.shape) && String(x.dimensions) === String(y.dimensions);
}

function areAxes(x: Variable, y: Variable): boolean {
  return x.shape.length <= 1 && y.shape.length <= 1 && !haveSameCells(x, y);
}

/** A staggered grid has several pairs. The one that most of the data use is taken. */
function weightOf({ name, uses, shape }: Variable): number {
  return (itemsIn(shape) > 1 ? 1e6 : 0) + 2 * uses + Number(AXES.y.name.test(name));
}

function projectedAmong(variables: Variable[], mapping?: Annotated): Grid | undefined {
  if (!mapping) return;
  const find = (axis: "x" | "y") => {
    const known = AXES[axis];
    const rows = variables.filter(({ shape }) => shape.length === 1);
    const isAngle = (one: Variable) =>
      one.standardName === known.standardName || known.units.test(one.units);
    return rows.find(({ standardName }) => known.projected.test(standardName)) ??
      rows.find((one) =>
        one.name === (axis === "x" ? "rlon" : "rlat") ||
        ((one.axis === axis.toUpperCase() || known.projectedName.test(one.name)) && !isAngle(one))
      );
  };
  const [x, y] = [find("x"), find("y")];
  return x && y && { kind: "projected", x, y, mapping };
}

/** GDAL puts the rows before the columns, as the last two dimensions of the data. */
function transformAmong(variables: Variable[], mapping?: Annotated): Grid | undefined {
  const terms = mapping ? attributeNumbers(mapping, "GeoTransform") : [];
  const images = variables.filter(({ shape }) => shape.length >= 2);
  const image = images.find((one) => attributeText(one, "grid_mapping")) ?? images[0];
  if (!mapping || terms.length !== 6 || !image) return;
  const [c = 0, a = 0, b = 0, f = 0, d = 0, e = 0] = terms;
  const [height = 0, width = 0] = image.shape.slice(-2);
  return { kind: "transform", size: { width, height }, transform: [a, b, c, d, e, f], mapping };
}
