import assert from "node:assert/strict";
import * as fc from "fast-check";
import { boxAround, boxesOverlap, boxOf, isInside } from "../../src/earth/box.ts";
import { footprintOf, overlaps } from "../../src/earth/footprint.ts";
import { footprintOfCells, footprintOfPoints } from "../../src/earth/grids.ts";
import { footprintOfImage } from "../../src/earth/image.ts";
import { parseBox } from "../../src/earth/parse_box.ts";
import { projectionOf } from "../../src/earth/projection.ts";
import { steps } from "../support/zarr_builder.ts";

const SEEDED = { seed: 1, numRuns: 300 };
const pointAt = (lon, lat) => boxOf(lon, lat, lon, lat);

Deno.test("a box is read in each usual spelling, and its longitudes may run to 360", () => {
  const spellings = {
    "14.9 45.0 15.2 45.3": [14.9, 45, 15.2, 45.3],
    "[-10, 40, 5,50]": [-10, 40, 5, 50],
    "15° −45°": [15, -45, 15, -45],
    "350 0 10 1": [-10, 0, 10, 1],
    "170 0 190 1": [170, 0, -170, 1],
    "170 0 -170 1": [170, 0, -170, 1],
    "90 0 180 1": [90, 0, 180, 1],
    "0 -90 360 90": [-180, -90, 180, 90],
  };
  for (const [text, box] of Object.entries(spellings)) assert.deepEqual(parseBox(text, "box"), box);
  const faults = {
    "1 2 3": /'LON LAT' for a point\.$/,
    "Paris": /WEST SOUTH EAST NORTH/,
    "45 120": /Longitude comes first/,
    "0 50 1 40": /South cannot be above north/,
    "500000 45": /A longitude lies between/,
  };
  for (const [text, detail] of Object.entries(faults)) {
    assert.throws(() => parseBox(text, "box"), { detail });
  }
});

Deno.test("boxes overlap just where they share a whole degree's point, across 180° too", () => {
  const box = fc.tuple(fc.integer({ min: -360, max: 360 }), fc.integer({ min: 0, max: 360 }));
  const degreesOf = ([west, width]) =>
    new Set(steps(west + 720, 1, width + 1).map((lon) => lon % 360));
  const asBox = ([west, width]) => boxOf(west, 0, west + width, 1);
  fc.assert(
    fc.property(box, box, (a, b) => {
      assert.equal(boxesOverlap(asBox(a), asBox(b)), !degreesOf(a).isDisjointFrom(degreesOf(b)));
      const around = boxAround([asBox(a), asBox(b)]);
      assert.ok(isInside(asBox(a), around) && isInside(asBox(b), around));
    }),
    SEEDED,
  );
});

Deno.test("at a pole, every longitude is the same place", () => {
  assert.ok(overlaps({ box: [10, 80, 20, 90] }, pointAt(-100, 90)));
  assert.ok(!overlaps({ box: [10, 80, 20, 90] }, pointAt(-100, 89.9)));
  assert.ok(!overlaps({ box: [10, 80, 20, 89.9] }, pointAt(15, 90)));
});

Deno.test("a box may cross a polygon with no corner inside it, or lie in its hole", () => {
  const square = (half) => [[-half, -half], [half, -half], [half, half], [-half, half]];
  const frame = footprintOf([[square(10), square(5)]]);
  assert.ok(overlaps(frame, [-20, 6, 20, 7]) && overlaps(frame, pointAt(7, 0)));
  assert.ok(!overlaps(frame, [-1, -1, 1, 1]));
});

Deno.test("any polar image holds its own pixels, and none of those around it", async () => {
  const projection = await projectionOf({
    definition: "+proj=stere +lat_0=-90 +lon_0=77 +R=6371000",
  });
  const edge = fc.integer({ min: -4, max: 3 });
  const length = fc.integer({ min: 1, max: 5 });
  fc.assert(
    fc.property(edge, edge, length, length, (left, low, width, height) => {
      const footprint = footprintOfImage(
        { width, height },
        [5e5, 0, 5e5 * left, 0, 5e5, 5e5 * low],
        projection,
      );
      for (const x of [-0.01, 0.01, width - 0.01, width + 0.01]) {
        for (const y of [-0.01, 0.01, height - 0.01, height + 0.01]) {
          const place = pointAt(...projection.toLonLat(5e5 * (left + x), 5e5 * (low + y)));
          assert.equal(overlaps(footprint, place), x > 0 && x < width && y > 0 && y < height);
        }
      }
    }),
    { ...SEEDED, numRuns: 150 },
  );
});

Deno.test("a grid of cells that goes round the Earth has no seam, and one with gaps is only a box", () => {
  const grid = (lons, lats) => [
    Float64Array.from(lats.flatMap(() => lons)),
    Float64Array.from(lats.flatMap((lat) => lons.map(() => lat))),
    lons.length,
  ];
  assert.deepEqual(
    footprintOfCells(...grid(steps(73, 2, 180), steps(-77, 2, 84))).box.map(Math.round),
    [-180, -78, 180, 90],
  );
  const [lons, lats, columns] = grid(steps(10, 1, 20), steps(40, 1, 20));
  assert.equal(footprintOfCells(lons, lats, columns).isLoose, undefined);
  for (const fill of [NaN, 0]) {
    const footprint = footprintOfCells(lons.with(45, fill), lats.with(45, fill), columns);
    assert.ok(footprint.isLoose && overlaps(footprint, pointAt(29, 59)));
  }
  assert.equal(footprintOfPoints(Float64Array.of(-999), Float64Array.of(-999)), undefined);
});
