import { bytewiseText } from "../../src/base/bytes.ts";
import { fixture, sparse } from "../../tests/support/content.ts";
import type { Work } from "./runner.ts";
import { AT, type Stage } from "./stage.ts";

/** The boxes of 1,000 cloud-optimized GeoTIFFs in four zones of UTM. No two have the same grid. */
export function sceneBoxes({ bucket, s3peek, python }: Stage, latencyMs: number): Work {
  for (let index = 0; index < 1000; index++) {
    const [left, top] = [300_000 + 300 * index, 4_000_000 + 2000 * index];
    const scene = sparse(200e6, [[0, movedScene(32631 + index % 4, left, top)]]);
    bucket.put(`scenes/${String(index).padStart(4, "0")}_B04.tif`, scene);
  }
  const boxes = s3peek(`scan ${AT}scenes/ --format tiff -k @bbox -o json`, meanBox);
  const peer = python("rasterio, 32 threads", `rasterio_boxes ${AT}scenes/`);
  const contenders = [boxes, { ...peer, answer: meanBox }];
  return { title: "the boxes of 1,000 GeoTIFFs", latencyMs, contenders, floor: "same requests" };
}

/** The start of a scene that GDAL wrote, with another EPSG code and upper left corner. */
function movedScene(code: number, left: number, top: number): Uint8Array {
  const bytes = fixture("earth/scenes/33TWL_20240315_B04.tif");
  const replace = (old: Float64Array | Uint16Array, numbers: number[]) => {
    const at = bytewiseText(bytes).indexOf(bytewiseText(new Uint8Array(old.buffer)));
    old.set(numbers);
    bytes.set(new Uint8Array(old.buffer), at);
  };
  replace(Float64Array.of(499_980, 5_100_000), [left, top]);
  replace(Uint16Array.of(3072, 0, 1, 32633), [3072, 0, 1, code]);
  return bytes;
}

/** The two trace an edge in different steps, so single boxes differ in their last digits. */
function meanBox(output: string): string[] {
  const rows: { values: { "@bbox": number[] } }[] = JSON.parse(output);
  const sum = (side: number) =>
    rows.reduce((total, { values }) => total + (values["@bbox"][side] ?? NaN), 0);
  return [0, 1, 2, 3].map((side) => (sum(side) / 1000).toFixed(3));
}
