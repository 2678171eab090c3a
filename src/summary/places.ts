/**
 * Where a summary's files lie, on the sky and on Earth.
 * @module
 */
import type { DrawMap } from "../base/section.ts";
import { type Box, boxAround } from "../earth/box.ts";
import { drawMap, type Patch } from "../map/grid.ts";
import { circleAround } from "../sky/bounding_circle.ts";
import type { Circle } from "../sky/footprint.ts";
import { type Disc, vectorOf } from "../sky/sphere.ts";
import type { Sketch } from "./sketch.ts";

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
  readonly #discs: Disc[] = [];
  readonly #onSky: Patch[][] = [];
  readonly #boxes: Box[] = [];

  add({ sky, box }: Sketch): void {
    if (box) this.#boxes.push(box);
    if (!sky) return;
    const { ra, dec, radius } = sky.circle;
    this.#discs.push({ centre: vectorOf(ra, dec), radius });
    this.#onSky.push(sky.patches);
  }

  sky(): Mapped<SkySummary> | undefined {
    const circle = circleAround(this.#discs);
    if (!circle) return;
    // The radius makes up for the rounding.
    const [ra, dec, radius] = [circle.ra, circle.dec, Math.min(180, circle.radius + 0.0015)]
      .map((degrees) => Number(degrees.toFixed(3)) + 0) as [number, number, number];
    return {
      facts: { files: this.#discs.length, ra: ra % 360, dec, radius },
      draw: (room) => drawMap(this.#onSky, { of: "sky", unit: "files" }, room),
    };
  }

  earth(): Mapped<EarthSummary> | undefined {
    const boxes = this.#boxes;
    if (boxes.length === 0) return;
    return {
      facts: { files: boxes.length, bbox: boxAround(boxes) },
      draw: (room) => drawMap(boxes.map((box) => [{ box }]), { of: "earth", unit: "files" }, room),
    };
  }
}
