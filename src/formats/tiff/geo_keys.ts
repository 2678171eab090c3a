import { TiffTag } from "@cogeotiff/core";
import { lenientText } from "../../base/bytes.ts";
import type { Directory } from "./directory.ts";

/** GeoTIFF's keys, by their numbers. */
export class GeoKeys {
  private constructor(private readonly values: Map<number, number[] | string>) {}

  /** Reads them from tags that have been fetched. */
  static async read(directory: Directory): Promise<GeoKeys> {
    const table = await directory.numbers(TiffTag.GeoKeyDirectory);
    const doubles = await directory.numbers(TiffTag.GeoDoubleParams);
    const text = directory.textBytes(TiffTag.GeoAsciiParams);
    const values = new Map<number, number[] | string>();
    // After a head of four numbers, each key has four: its own, the tag with its value, a count, a place.
    for (let at = 4; at + 4 <= Math.min(table.length, 4 + 4 * (table[3] ?? 0)); at += 4) {
      const [key = 0, tag, count = 0, offset = 0] = table.slice(at, at + 4);
      if (tag === TiffTag.GeoAsciiParams) {
        values.set(key, lenientText(text.subarray(offset, offset + count)).replace(/\|$/, ""));
      } else {
        const numbers = tag === TiffTag.GeoDoubleParams ? doubles : table;
        values.set(key, tag === 0 ? [offset] : numbers.slice(offset, offset + count));
      }
    }
    return new GeoKeys(values);
  }

  /** The number of the first of these keys that has one. */
  number(...keys: number[]): number | undefined {
    return keys.map((key) => this.numbers(key)[0]).find((number) => number !== undefined);
  }

  numbers(key: number): number[] {
    const value = this.values.get(key);
    return Array.isArray(value) ? value : [];
  }

  /** A key's text. Empty where it has none. */
  text(key: number): string {
    const value = this.values.get(key);
    return typeof value === "string" ? value : "";
  }
}
