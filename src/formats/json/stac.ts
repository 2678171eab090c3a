/**
 * The place and the time of a STAC item or collection, or of any GeoJSON.
 * @module
 */
import { listAt, textAt, type Value, valueAt } from "../../base/value.ts";
import { type Box, widthOf } from "../../earth/box.ts";
import {
  boundsOf,
  type Footprint,
  footprintOf,
  type Point,
  type Polygon,
  unionOf,
} from "../../earth/footprint.ts";
import type { EarthExtent } from "../shared/earth_extent.ts";
import { boundsIn, footprintOfBounds } from "../shared/stated_box.ts";
import { spanOfTimes, timeIn } from "../shared/stated_times.ts";
import type { JsonHeader } from "./read.ts";

const GEOJSON_TYPES =
  /^(Feature(Collection)?|GeometryCollection|(Multi)?(Point|LineString|Polygon))$/;
/** A shape with more points than this is judged by its box. */
const MAX_POINTS = 100_000;
const IN_DEGREES = /CRS84|\b4326$|\b4269$|\b4258$/;

/** The extent of a document that was kept whole. Undefined where it is no GeoJSON. */
export function extentOfJson({ type, tree, length }: JsonHeader): EarthExtent | undefined {
  const kind = textAt(tree, "type") ?? "";
  if (valueAt(tree, "stac_version") && valueAt(tree, "extent")) return ofCollection(tree);
  if (!GEOJSON_TYPES.test(kind)) return;
  if (type === "jsonl" && length !== 1) return unknown("it has a record on each line");
  if (length === null) return unknown("only a part of it was read");
  const features = kind === "FeatureCollection" ? listAt(tree, "features") : [tree];
  return { footprint: footprintFrom(tree, features), time: timeOf(features) };
}

function unknown(reason: string): EarthExtent {
  return { footprint: reason, time: reason };
}

/** The first box and the first interval hold all the others. */
function ofCollection(tree: Value): EarthExtent {
  const bounds = boundsIn(valueAt(tree, "extent", "spatial", "bbox", "0"));
  const [from, to] = ["0", "1"].map((end) =>
    timeIn(valueAt(tree, "extent", "temporal", "interval", "0", end))
  );
  const [start, end] = [from ?? to, to ?? from];
  return {
    footprint: bounds && footprintOfBounds(bounds),
    time: start && end ? { start, end } : undefined,
    timeBounds: from && to ? undefined : [from ?? null, to ?? null],
  };
}

function footprintFrom(tree: Value, features: Value[]): EarthExtent["footprint"] {
  const system = textAt(tree, "crs", "properties", "name");
  if (system && !IN_DEGREES.test(system)) return "its coordinates are not in degrees";
  const bounds = boundsIn(valueAt(tree, "bbox"));
  const stated = bounds && footprintOfBounds(bounds);
  const shapes = features.flatMap((feature) => shapesOf(valueAt(feature, "geometry") ?? feature));
  const crosses = typeof stated === "object" && stated.box[0] > stated.box[2];
  const all = shapes.map((shape) => footprintOfShape(shape, crosses));
  const [first, ...rest] = all.filter((one) => typeof one === "object");
  if (!first || rest.length + 1 < all.length) return stated ?? all.find((one) => one !== first);
  const traced = unionOf([first, ...rest]);
  // Some writers give the whole width of the map for a shape that is cut at 180°.
  const box = typeof stated === "object" && widthOf(stated.box) < 360 ? stated.box : traced.box;
  const points = traced.polygons?.flat().reduce((sum, { length }) => sum + length, 0) ?? 0;
  return points > MAX_POINTS ? { box, isLoose: true } : { ...traced, box };
}

/** A geometry as polygons. A point is a ring of one point, and a line is a ring that goes there and back. */
function shapesOf(geometry: Value): Polygon[] {
  const type = textAt(geometry, "type") ?? "";
  if (type === "GeometryCollection") return listAt(geometry, "geometries").flatMap(shapesOf);
  const coordinates = listAt(geometry, "coordinates");
  const parts = type.startsWith("Multi") ? coordinates : [coordinates];
  const pointOf = (value: Value): Point => [Number(listAt(value)[0]), Number(listAt(value)[1])];
  const lineOf = (value: Value) => listAt(value).map(pointOf);
  return parts.filter((part) => listAt(part).length > 0).map((part) => {
    if (type.endsWith("Point")) return [[pointOf(part)]];
    if (type.endsWith("Polygon")) return listAt(part).map(lineOf);
    const line = lineOf(part);
    return [line.concat(line.toReversed())];
  });
}

/** GeoJSON asks for a shape to be cut at 180°. Where the box `crosses` there, a long edge shows that it was not. */
function footprintOfShape(shape: Polygon, crosses: boolean): Footprint | string {
  const bounds: Box = boundsOf(shape[0] ?? []);
  const asBox = footprintOfBounds(bounds);
  if (typeof asBox === "string") return asBox;
  if (!crosses || bounds[2] - bounds[0] <= 180) return footprintOf([shape]);
  return footprintOf([
    shape.map((ring) => ring.map(([lon, lat]): Point => [lon < 0 ? lon + 360 : lon, lat])),
  ]);
}

function timeOf(features: Value[]): EarthExtent["time"] {
  const written = features.flatMap((feature) => {
    const at = (name: string) => valueAt(feature, "properties", name) ?? undefined;
    return [at("start_datetime") ?? at("datetime"), at("end_datetime") ?? at("datetime")];
  }).filter((value) => value !== undefined);
  const times = written.flatMap((value) => timeIn(value) ?? []);
  if (times.length < written.length) return "its datetime is not a date in a known form";
  return spanOfTimes(times);
}
