/**
 * Finds the coordinates that put a file's data on the Earth.
 * @module
 */
import { type ArrayNode, type Hierarchy, splitPath } from "../arrays/model.ts";
import { itemsIn } from "../arrays/reader.ts";
import { ROTATED_POLE } from "./grid_mapping.ts";
import { attributeText, pathFrom, type Variable } from "./variables.ts";

/** Two coordinates that belong together. */
export interface Grid {
  /** `axes` are a row of longitudes and one of latitudes. `points` give both for each cell or station. */
  kind: "axes" | "points" | "projected";
  x: Variable;
  y: Variable;
  mapping?: ArrayNode;
}

/** How each of the two is known. */
const AXES = {
  x: {
    standardName: "longitude",
    units: /^degrees?[_ ]?(e|east)$/i,
    name: /^(nav_|x|g\d_)?lon(g|gitude)?s?(_\d+|_?2d)?$/i,
    projected: /^(projection_x(_angular)?_coordinate|grid_longitude)$/,
    projectedName: /^(x|xc|xgrid|rlon|easting)$/i,
  },
  y: {
    standardName: "latitude",
    units: /^degrees?[_ ]?(n|north)$/i,
    name: /^(nav_|x|g\d_)?lat(itude)?s?(_\d+|_?2d)?$/i,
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
    const pairs = lats.flatMap((y) => {
      const x = partnerOf(y, lons);
      return x ? [{ kind: areAxes(x, y) ? "axes" as const : "points" as const, x, y }] : [];
    }).sort((a, b) => weightOf(b.y) - weightOf(a.y));
    const axes = pairs.filter(({ kind }) => kind === "axes");
    const [points] = pairs.filter(({ kind }) => kind === "points");
    const projected = projectedAmong(own, mappings.get(group) ?? mappings.get("/"));
    const isRotated = attributeText(projected?.mapping ?? NO_ATTRIBUTES, "grid_mapping_name")
      .toLowerCase() === ROTATED_POLE;
    // A lone point beside a grid is where the instrument or the projection's centre is.
    const isLone = points && itemsIn(points.y.shape) === 1;
    const isOneCell = axes.every(({ x, y }) => itemsIn(x.shape) * itemsIn(y.shape) === 1);
    // A mapping's parameters are more often wrong than the longitudes are, except for a rotated pole's.
    const ways = projected && (isRotated || (isOneCell && (!points || isLone)))
      ? [[projected], isLone ? [] : [points]]
      : isOneCell
      ? [[points], isLone || !points ? axes : [], [projected]]
      : [axes];
    return ways.map((grids) => grids.filter((grid) => grid !== undefined))
      .filter(({ length }) => length > 0);
  }).filter(({ length }) => length > 0);
}

/** Why a file has no grid though it has some of what one needs, as a clause. */
export function whyNoGrid(variables: Variable[]): string | undefined {
  const has = (axis: "x" | "y") => anglesAmong(variables, axis).length > 0;
  if (has("x") || has("y")) return "it has no longitudes and latitudes that belong together";
  const isProjected = variables.some(({ standardName }) => AXES.x.projected.test(standardName));
  return isProjected ? "its projected coordinates have no grid mapping" : undefined;
}

const NO_ATTRIBUTES = { attributes: new Map() };

function anglesAmong(variables: Variable[], axis: "x" | "y"): Variable[] {
  const known = AXES[axis];
  return variables.filter(({ name, standardName, units, shape, isDimension, uses }) => {
    if (standardName && standardName !== known.standardName && !known.units.test(units)) return;
    if (known.projected.test(standardName) || known.projectedName.test(name) && name[0] === "r") {
      return standardName === known.standardName;
    }
    if (known.name.test(name)) return /^(deg|rad|$)/i.test(units) || standardName !== "";
    // One number may be the latitude of anything, such as that of a satellite.
    const isCoordinate = itemsIn(shape) > 1 || isDimension || uses > 0;
    return isCoordinate && (standardName === known.standardName || known.units.test(units));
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

function projectedAmong(variables: Variable[], mapping?: ArrayNode): Grid | undefined {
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

/** For each group, the mapping that its arrays name, or else one that lies in it. */
function mappingsOf({ arrays }: Hierarchy): Map<string, ArrayNode> {
  const named = new Map<string, ArrayNode>();
  const present = new Map<string, ArrayNode>();
  for (const [path, array] of arrays) {
    const [group] = splitPath(path);
    // The long form is "crs: x y", and may go on to name a second mapping.
    const [name = ""] = attributeText(array, "grid_mapping").split(/[:\s]/);
    const mapping = name && (arrays.get(pathFrom(group, name)) ?? arrays.get(`/${name}`));
    if (mapping && !named.has(group)) named.set(group, mapping);
    if (attributeText(array, "grid_mapping_name", "crs_wkt", "spatial_ref")) {
      present.set(group, present.get(group) ?? array);
    }
  }
  return new Map([...present, ...named]);
}
