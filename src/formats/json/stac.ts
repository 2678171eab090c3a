/**
 * The place and the time of a STAC item or collection, or of any GeoJSON.
 * @module
 */
import { listAt, textAt, type Value, valueAt } from "../../base/value.ts";
import { type Box, isInside, widthOf } from "../../earth/box.ts";
import {
  boundsOf,
  type Footprint,
  footprintOf,
  type Point,
  type Polygon,
  unionOf,
} from "../../earth/footprint.ts";
import type { EarthExtent, PlaceFinding, TimeFinding } from "../shared/earth_extent.ts";
import { boxesAgree, weighPlaces } from "../shared/evidence.ts";
import { boundsIn, footprintOfBounds } from "../shared/stated_box.ts";
import { spanOfTimes, timeIn } from "../shared/stated_times.ts";
import type { JsonHeader } from "./read.ts";

const GEOJSON_TYPES =
  /^(Feature(Collection)?|GeometryCollection|(Multi)?(Point|LineString|Polygon))$/;
/** A shape with more points than this is judged by its box. */
const MAX_POINTS = 100_000;
/** No scene reaches further than this from 180°, in degrees. */
const NEAR_180 = 30;
const IN_DEGREES = /CRS84|\b4326$|\b4269$|\b4258$/;

/** The extent of a document that was kept whole. Undefined where it is no GeoJSON. */
export function extentOfJson({ type, tree, length }: JsonHeader): EarthExtent | undefined {
  const kind = textAt(tree, "type") ?? "";
  if (valueAt(tree, "stac_version") && valueAt(tree, "extent")) return ofCollection(tree);
  if (!GEOJSON_TYPES.test(kind)) return;
  if (type === "jsonl" && length !== 1) return unknown("it has a record on each line");
  if (length === null) return unknown("only a part of it was read");
  const features = kind === "FeatureCollection" ? listAt(tree, "features") : [tree];
  return { ...placeOf(tree, features), ...timeOf(features) };
}

function unknown(reason: string): EarthExtent {
  return { footprint: reason, time: reason };
}

/** The first box and the first interval should hold all the others, but not every writer sees to that. */
function ofCollection(tree: Value): EarthExtent {
  // Older writers leave out the name of each list, or one level of it.
  const itemsOf = (axis: string, name: string) => {
    const list = listAt(valueAt(tree, "extent", axis, name) ?? valueAt(tree, "extent", axis));
    return list.length === 0 || Array.isArray(list[0]) ? list : [list];
  };
  const places = itemsOf("spatial", "bbox").map(statedPlace);
  const boxes = places.flatMap((place) => typeof place === "object" ? [place] : []);
  const [first, ...rest] = boxes;
  const outside = first ? rest.filter(({ box }) => !isInside(box, first.box)) : [];
  const footprint = first ? unionOf([first, ...outside]) : places[0];
  const intervals = itemsOf("temporal", "interval").map((interval) => listAt(interval));
  const written = intervals.flat().filter((end) => end !== null && end !== ".." && end !== "");
  const times = written.flatMap((end) => timeIn(end) ?? []);
  if (times.length < written.length) {
    return { footprint, time: "its temporal extent has what is not a date in a known form" };
  }
  const time = spanOfTimes(times);
  const [from, to] = [time?.start, time?.end].map((own, side) =>
    own && intervals.every((interval) => timeIn(interval[side])) ? own : null
  );
  return { footprint, time, timeBounds: from && to ? undefined : [from ?? null, to ?? null] };
}

function statedPlace(bbox: Value): Footprint | string {
  const bounds = boundsIn(bbox);
  return bounds ? footprintOfBounds(bounds) : "its bbox is not a list of four or six numbers";
}

function placeOf(tree: Value, features: Value[]): PlaceFinding {
  const system = textAt(tree, "crs", "properties", "name");
  if (system && !IN_DEGREES.test(system)) {
    return { footprint: "its coordinates are not in degrees" };
  }
  const bbox = valueAt(tree, "bbox") ?? null;
  const stated = bbox === null ? undefined : statedPlace(bbox);
  const shapes = features.flatMap((feature) => shapesOf(valueAt(feature, "geometry") ?? feature));
  const crosses = typeof stated === "object" && stated.box[0] > stated.box[2];
  const traced = footprintOfShapes(shapes, crosses);
  if (typeof traced !== "object") return { footprint: stated ?? traced };
  const geometry = { name: "the geometry", value: traced };
  const short = !crosses && shapes.some(seemsUncut) && footprintOfShapes(shapes, true);
  if (typeof short === "object") {
    const footprintCaveat = "the geometry is not cut at 180°, so a search counts both ways round";
    return { footprint: short, footprintCaveat, rivalFootprints: [traced] };
  }
  if (typeof stated !== "object") return { footprint: traced };
  // A geometry is often simplified, so a box that holds it and little more is the better one.
  const isBetter = isInside(traced.box, stated.box) && boxesAgree(traced.box, stated.box) &&
    widthOf(stated.box) < 360;
  if (isBetter) return { footprint: { ...traced, box: stated.box } };
  return weighPlaces(geometry, [{ name: "the stated box", value: stated }]);
}

function footprintOfShapes(shapes: Polygon[], crosses: boolean): Footprint | string | undefined {
  const all = shapes.map((shape) => footprintOfShape(shape, crosses));
  const [first, ...rest] = all.filter((one) => typeof one === "object");
  if (!first || rest.length + 1 < all.length) return all.find((one) => typeof one === "string");
  const traced = unionOf([first, ...rest]);
  const points = traced.polygons?.flat().reduce((sum, { length }) => sum + length, 0) ?? 0;
  return points > MAX_POINTS ? { box: traced.box, isLoose: true } : traced;
}

/** Whether all of a shape lies near 180°, on both sides of it, and it does not span the whole map. */
function seemsUncut([ring = []]: Polygon): boolean {
  const [west, , east] = boundsOf(ring);
  const isNear = ([lon]: Point) => Math.abs(lon) > 180 - NEAR_180;
  const isOnEdge = ([lon]: Point) => Math.abs(lon) > 179.9;
  return west < 0 && east > 0 && ring.every(isNear) && !ring.every(isOnEdge);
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

function timeOf(features: Value[]): TimeFinding {
  const written = features.flatMap((feature) => {
    const at = (name: string) => valueAt(feature, "properties", name) ?? undefined;
    return [at("start_datetime"), at("datetime"), at("end_datetime")];
  }).filter((value) => value !== undefined);
  const times = written.flatMap((value) => timeIn(value) ?? []);
  const time = spanOfTimes(times);
  if (times.length === written.length) return { time };
  return time
    ? { time, timeCaveat: "a datetime is left out, as it is not a date in a known form" }
    : { time: "its datetime is not a date in a known form" };
}
