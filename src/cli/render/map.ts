import type { DrawMap, MapGrid } from "../../base/section.ts";
import { grouped } from "../../base/units.ts";
import { glyphsFor, levelOf } from "./glyphs.ts";
import { blanks, type Line, span } from "./line.ts";

/** The lines of a map that are not its rows: two of its frame, its longitudes and its key. */
export const MAP_MARGIN = 4;

const MAX_WIDTH = 110;
const USUAL = { width: 80, rows: 14 };
const LABEL_WIDTH = 9;

/** A map in a frame, with its coordinates and a key. The sky has east to the left. */
export function mapLines(
  draw: DrawMap,
  room: { width: number; rows?: number; isAscii?: boolean },
): Line[] {
  const width = room.width === Infinity ? USUAL.width : Math.min(room.width, MAX_WIDTH);
  const columns = Math.max(8, width - LABEL_WIDTH - 3);
  const grid = draw({ columns, rows: room.rows ?? Math.min(USUAL.rows, Math.ceil(columns / 4)) });
  const { of, unit, rows, box: [, south, , north] } = grid;
  const { shades, corners, across, down } = glyphsFor(room.isAscii);
  const most = unit === "share" ? 1 : Math.max(...rows.map((row) => Math.max(...row)));
  const labelled = (latitude: number | undefined, ...rest: Line): Line => {
    const label = latitude === undefined ? "" : degreesText(latitude, north - south);
    return [span(`${label.padStart(LABEL_WIDTH)} `, "dim"), ...rest];
  };
  const edge = (at: number) =>
    span(`${corners[at]}${across.repeat(columns)}${corners[at + 1]}`, "rule");
  const body = rows.map((row) => {
    const cells = Array.from(row, (value) => levelOf(value, most, shades));
    const text = (of === "sky" ? cells.reverse() : cells).join("");
    const tone = of === "sky" ? "amber" : "green";
    return labelled(undefined, span(down, "rule"), span(text, tone), span(down, "rule"));
  });
  return [
    labelled(north, edge(0)),
    ...body,
    labelled(south, edge(2)),
    labelled(undefined, span(longitudesText(grid, columns + 2), "dim")),
    [blanks(LABEL_WIDTH + 1), span(keyText(grid, most, shades, columns), "dim")],
  ];
}

/** The longitudes of both edges, and that of the middle where there is room. */
function longitudesText({ of, box: [west, , east] }: MapGrid, width: number): string {
  const least = of === "sky" ? 0 : -180;
  const inRange = (lon: number) =>
    lon >= least && lon <= least + 360.001 ? lon : (lon - least + 720) % 360 + least;
  const labels = [west, (west + east) / 2, east].map((lon) =>
    degreesText(inRange(lon), east - west)
  );
  const [left = "", middle = "", right = ""] = of === "sky" ? labels.reverse() : labels;
  const hasRoom = width >= 3 * middle.length + 8;
  const start = hasRoom ? left.padEnd((width - middle.length) >> 1) + middle : left;
  return `${start} ${right.padStart(width - start.length - 1)}`;
}

function keyText({ of, unit }: MapGrid, most: number, shades: string[], width: number): string {
  const [lightest, darkest] = [levelOf(unit === "share" ? 0.01 : 1, most, shades), shades.at(-1)];
  const key = unit === "share"
    ? `${lightest} partly covered, ${darkest} mostly`
    : most === 1
    ? `${darkest} 1 file`
    : `${lightest} 1 file to ${darkest} ${grouped(most)} files`;
  const whole = `${of === "sky" ? "RA and Dec" : "Longitude and latitude"} in degrees. ${key}`;
  return whole.length <= width ? whole : key;
}

/** An angle, with the decimals that a map of this extent can tell apart. */
function degreesText(degrees: number, extent: number): string {
  const decimals = Math.max(0, Math.min(5, Math.ceil(-Math.log10(extent / 30))));
  return (Number(degrees.toFixed(decimals)) + 0).toFixed(decimals);
}
