import { sceneFile } from "../../tests/support/tiff_builder.ts";
import type { Work } from "./runner.ts";
import { AT, type Stage } from "./stage.ts";

/** The boxes of 1,000 cloud-optimized GeoTIFFs in four zones of UTM. No two have the same grid. */
export function sceneBoxes({ bucket, s3peek, python }: Stage, latencyMs: number): Work {
  for (let index = 0; index < 1000; index++) {
    const [left, top] = [300_000 + 300 * index, 4_000_000 + 2000 * index];
    const scene = sceneFile(32631 + index % 4, left, top, "2024-03-05T10:00:00Z");
    bucket.put(`scenes/${String(index).padStart(4, "0")}_B04.tif`, scene);
  }
  const boxes = s3peek(`scan ${AT}scenes/ --format tiff -k @bbox -o json`, meanBox);
  const peer = python("rasterio, 32 threads", `rasterio_boxes ${AT}scenes/`);
  const contenders = [boxes, { ...peer, answer: meanBox }];
  return { title: "the boxes of 1,000 GeoTIFFs", latencyMs, contenders, floor: "same requests" };
}

/** The two trace an edge in different steps, so single boxes differ in their last digits. */
function meanBox(output: string): string[] {
  const rows: { values: { "@bbox": number[] } }[] = JSON.parse(output);
  const sum = (side: number) =>
    rows.reduce((total, { values }) => total + (values["@bbox"][side] ?? NaN), 0);
  return [0, 1, 2, 3].map((side) => (sum(side) / 1000).toFixed(3));
}
