import type { Body } from "./content.ts";

/** An array of doubles. Its dimensions are its own name unless they are given. */
export interface ZarrArray {
  values?: number[];
  dimensions?: string[];
  shape?: number[];
  /** The length of its chunks along the first axis. */
  chunk?: number;
  attributes?: Record<string, unknown>;
  /** What to put in its metadata in place of the usual. */
  metadata?: Record<string, unknown>;
}

/** The files of a consolidated Zarr v2 store that is not compressed. */
export function zarrStore(arrays: Record<string, ZarrArray>, root = {}): Record<string, Body> {
  const files: Record<string, Body> = {};
  const metadata: Record<string, unknown> = { ".zgroup": { zarr_format: 2 }, ".zattrs": root };
  for (const [path, array] of Object.entries(arrays)) {
    const { values = [], dimensions = path.split("/").slice(-1) } = array;
    const { shape = dimensions.length > 0 ? [values.length] : [], chunk = shape[0] ?? 1 } = array;
    const chunks = shape.map((length, axis) => axis === 0 ? chunk : length);
    metadata[`${path}/.zattrs`] = { ...array.attributes, _ARRAY_DIMENSIONS: dimensions };
    metadata[`${path}/.zarray`] = {
      ...{ zarr_format: 2, dtype: "<f8", order: "C", fill_value: "NaN", shape, chunks },
      ...{ compressor: null, filters: null, ...array.metadata },
    };
    const items = chunks.reduce((a, b) => a * b, 1);
    for (let at = 0; at < values.length; at += items) {
      const stored = new Float64Array(items);
      stored.set(values.slice(at, at + items));
      const key = [at / items, ...shape.slice(1).fill(0)].join(".");
      files[`${path}/${key}`] = new Uint8Array(stored.buffer);
    }
  }
  return { ...files, ".zmetadata": JSON.stringify({ metadata, zarr_consolidated_format: 1 }) };
}

/** So many numbers, a step apart. */
export function steps(first: number, step: number, count: number): number[] {
  return Array.from({ length: count }, (_, at) => first + at * step);
}
