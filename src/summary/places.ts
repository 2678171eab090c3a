/**
 * Where a summary's files lie, on the sky and on Earth.
 * @module
 */
import type { DrawMap } from "../base/section.ts";
import { type Box, boxAroundMany } from "../earth/box.ts";
import { drawMap, type Patch } from "../map/grid.ts";
import { patchOfDisc } from "../map/patches.ts";
import { circleAround } from "../sky/bounding_circle.ts";
import type { Circle } from "../sky/footprint.ts";
import { vectorOf } from "../sky/sphere.ts";
import type { Sketch } from "./sketch.ts";

/** An index's circle has room to spare around a square image, which covers about this share of its radius. */
const COVERED_RADIUS = 0.64;

/** The files that have a place on the sky, and a circle around them all in degrees. */
export interface SkySummary extends Circle {
  files: number;
}

/** The files that have a place on Earth, and the box around them all. */
export interface EarthSummary {
  files: number;
  bbox: Box;
}

/** A summary of places, and their map. */
export interface Mapped<T> {
  facts: T;
  draw: DrawMap;
}

/** Gathers the files' outlines. */
export class Places {
  /** The RA, Dec and radius of each file on the sky. An object for each would take far longer. */
  readonly #circles: number[] = [];
  readonly #outlines: (Patch[] | undefined)[] = [];
  readonly #boxes: Box[] = [];

  add({ sky, box }: Sketch): void {
    if (box) this.#boxes.push(box);
    if (!sky) return;
    const { ra, dec, radius } = sky.circle;
    this.#circles.push(ra, dec, radius);
    this.#outlines.push(sky.patches);
  }

  sky(): Mapped<SkySummary> | undefined {
    const circle = circleAround(
      this.#eachOnSky((ra, dec, radius) => ({ centre: vectorOf(ra, dec), radius })),
    );
    if (!circle) return;
    // The radius makes up for the rounding.
    const [ra, dec, radius] = [circle.ra, circle.dec, Math.min(180, circle.radius + 0.0015)]
      .map((degrees) => Number(degrees.toFixed(3)) + 0) as [number, number, number];
    return {
      facts: { files: this.#outlines.length, ra: ra % 360, dec, radius },
      draw: (room) => drawMap(this.#eachOnSky(patchesOf), { of: "sky", unit: "files" }, room),
    };
  }

  earth(): Mapped<EarthSummary> | undefined {
    const boxes = this.#boxes;
    if (boxes.length === 0) return;
    return {
      facts: { files: boxes.length, bbox: boxAroundMany(boxes) },
      draw: (room) => drawMap(boxes.map((box) => [{ box }]), { of: "earth", unit: "files" }, room),
    };
  }

  /** Something for each file on the sky, which is made anew each time that they are gone through. */
  #eachOnSky<T>(make: (ra: number, dec: number, radius: number, own?: Patch[]) => T): Iterable<T> {
    const [circles, outlines] = [this.#circles, this.#outlines];
    const at = (index: number) => circles[index] ?? 0;
    return {
      [Symbol.iterator]: () =>
        outlines.values().map((own, file) =>
          make(at(3 * file), at(3 * file + 1), at(3 * file + 2), own)
        ),
    };
  }
}

function patchesOf(ra: number, dec: number, radius: number, own?: Patch[]): Patch[] {
  return own ?? [patchOfDisc(ra, dec, radius < 90 ? radius * COVERED_RADIUS : radius)];
}
