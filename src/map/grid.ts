/**
 * Lays patches of the sky or the Earth on a grid of longitude and latitude that is zoomed to them.
 * @module
 */
import type { MapGrid } from "../base/section.ts";
import { type Box, boxAroundMany, widthOf } from "../earth/box.ts";
import { DEGREE, type Vector, vectorOf } from "../sky/sphere.ts";

/** A character of a terminal is about twice as high as it is wide. */
const CELL_ASPECT = 2;
/** The data take this share of the map, and the rest is a margin. */
const FILL = 0.9;
/** The height of a map of a single point, in degrees. */
const POINT_HEIGHT = 0.1;
const MIN_ROWS = 5;

/** One cell of a map: its centre, and its size in degrees of longitude and latitude. */
export interface MapCell {
  lon: number;
  lat: number;
  width: number;
  height: number;
  direction: Vector;
}

/** Something to draw. */
export interface Patch {
  box: Box;
  /** How much of a cell it covers. Unset where it fills its box. */
  shareOf?(cell: MapCell): number;
  /** Set where the middle of its box may be no part of it. */
  isScattered?: boolean;
}

/**
 * A map of at most so many columns and rows. Each item is the patches of one thing, such as a file, and
 * counts once in a cell. They are gone through twice.
 */
export function drawMap(
  items: Iterable<Patch[]>,
  { of, unit }: Pick<MapGrid, "of" | "unit">,
  room: { columns: number; rows: number },
): MapGrid {
  const { west, north, width, height, columns, rows, isRound } = frameOf(items, of, room);
  const cells = Array.from({ length: columns * rows }, (_, at): MapCell => {
    const lon = west + (at % columns + 0.5) * width;
    const lat = north - (Math.floor(at / columns) + 0.5) * height;
    return { lon, lat, width, height, direction: vectorOf(lon, lat) };
  });
  const values = new Float64Array(cells.length);
  const lastItems = new Int32Array(cells.length).fill(-1);
  const mark = (at: number, item: number, share: number) => {
    if (lastItems[at] !== item) values[at] = (values[at] ?? 0) + (unit === "share" ? share : 1);
    lastItems[at] = item;
  };
  const placeOf = (x: number, y: number) =>
    Math.min(rows - 1, Math.max(0, Math.floor(y))) * columns +
    (isRound ? Math.floor(x) % columns : Math.min(columns - 1, Math.floor(x)));
  let item = 0;
  for (const patches of items) {
    for (const { box, shareOf, isScattered } of patches) {
      const left = (box[0] - west + 720) % 360 / width;
      const right = left + widthOf(box) / width;
      const [top, bottom] = [(north - box[3]) / height, (north - box[1]) / height];
      const [[firstX, lastX], [firstY, lastY]] = [spanOf(left, right), spanOf(top, bottom)];
      const isSpeck = firstX === lastX && firstY === lastY && !isScattered;
      let isSeen = isScattered;
      for (let y = firstY; y <= lastY; y++) {
        for (let x = firstX; x <= lastX; x++) {
          const at = placeOf(x, y);
          const cell = cells[at];
          const share = shareOf && cell && !isSpeck ? shareOf(cell) : 1;
          if (share === 0) continue;
          mark(at, item, share);
          isSeen = true;
        }
      }
      if (!isSeen) mark(placeOf((left + right) / 2, (top + bottom) / 2), item, 1);
    }
    item++;
  }
  return {
    of,
    unit,
    box: [west, north - rows * height, west + columns * width, north],
    rows: Array.from({ length: rows }, (_, y) => values.subarray(y * columns, (y + 1) * columns)),
  };
}

function* boxesOf(items: Iterable<Patch[]>): Generator<Box> {
  for (const patches of items) for (const { box } of patches) yield box;
}

/** The cells whose centres lie between two places, or else the one in the middle. */
function spanOf(from: number, to: number): [first: number, last: number] {
  const [first, last] = [Math.ceil(from - 0.5), Math.floor(to - 0.5)];
  const middle = Math.floor((from + to) / 2);
  return first <= last ? [first, last] : [middle, middle];
}

/** Where the map starts, the size of its cells, and how many it has. Shapes are true at its middle. */
function frameOf(
  items: Iterable<Patch[]>,
  of: MapGrid["of"],
  room: { columns: number; rows: number },
) {
  const box = boxAroundMany(boxesOf(items));
  const [across, up] = [widthOf(box) / FILL, (box[3] - box[1]) / FILL];
  const [lon, lat] = [box[0] + widthOf(box) / 2, (box[1] + box[3]) / 2];
  const squeeze = Math.cos(Math.min(85, Math.abs(lat)) * DEGREE);
  const needed = Math.max(
    Math.min(180, up) / room.rows,
    CELL_ASPECT * Math.min(360, across) * squeeze / room.columns,
  ) || POINT_HEIGHT / room.rows;
  const rows = Math.min(room.rows, Math.max(MIN_ROWS, Math.ceil(Math.min(180, up) / needed)));
  const height = Math.min(needed, 180 / rows);
  const { columns } = room;
  const width = Math.min(needed / CELL_ASPECT / squeeze, 360 / columns);
  const isRound = columns * width > 359.999;
  return {
    west: isRound ? of === "sky" ? 0 : -180 : lon - columns * width / 2,
    north: Math.min(90, Math.max(lat + rows * height / 2, rows * height - 90)),
    width,
    height,
    columns,
    rows,
    isRound,
  };
}
