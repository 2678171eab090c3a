/**
 * A summary on one screen.
 * @module
 */
import { once } from "../../base/once.ts";
import type { Column } from "../../base/section.ts";
import { byteSize, counted, grouped } from "../../base/units.ts";
import { hasGlob } from "../../base/wildcard.ts";
import { formatNamed } from "../../formats/mod.ts";
import { asFolder } from "../../listing/folder_rule.ts";
import { baseOfGlob } from "../../listing/glob.ts";
import { sumOfTotals } from "../../listing/usage.ts";
import type { KeywordTally } from "../../scan/rows/tally.ts";
import type { Summary } from "../../summary/record.ts";
import { ellipsis, wrapLine } from "./fit.ts";
import { barSpan, withoutMarks } from "./glyphs.ts";
import { blanks, dotted, type Line, type Span, span, widthOf } from "./line.ts";
import { MAP_MARGIN, mapLines } from "./map.ts";
import { valueSpan } from "./scan.ts";
import type { Viewport } from "./sections.ts";
import { roughBytesOf, totalSize } from "./sizes.ts";
import { tableLines } from "./table.ts";
import { timelineLines } from "./timeline.ts";

/** A pipe gets this screen, and a shorter terminal gets its lists, with a lower map. */
const SCREEN = { width: 80, height: 40 };
/** The command that was typed, the closing line, and the next prompt. */
const SHELL_LINES = 3;
const MAX_WIDTH = 120;
const MAX_ITEMS = 12;
const MAP_ROWS = { least: 5, most: 16 };
const GUTTER = 3;

const FORMAT_COLUMNS: Column[] = [
  { title: "Format" },
  { title: "Objects", alignsRight: true },
  { title: "Size", alignsRight: true },
  { title: "", dropRank: 1 },
];
const DATASET_COLUMNS: Column[] = [
  { title: "Dataset", shrinksTo: 16, keepsEnd: true },
  { title: "Layout" },
  { title: "Rows", alignsRight: true },
  { title: "Files", alignsRight: true, dropRank: 1 },
  { title: "Live", alignsRight: true },
  { title: "Dead", alignsRight: true },
];

/** What each part is drawn in. `maxItems` is the length of its list. */
interface Room {
  width: number;
  maxItems: number;
  isAscii?: boolean;
}

/** The parts that apply, with their lists as long as the screen allows. `labels` are the locations. */
export function summaryLines(labels: string[], summary: Summary, viewport: Viewport): Line[] {
  const { isAscii } = viewport;
  const width = viewport.width === Infinity ? SCREEN.width : Math.min(MAX_WIDTH, viewport.width);
  const height = Math.max(SCREEN.height, viewport.height ?? 0) - SHELL_LINES;
  const folder = sharedFolder(labels);
  const hasMap = (summary.sky ?? summary.earth) !== undefined;
  const forMap = hasMap ? MAP_ROWS.least + MAP_MARGIN + 2 : 0;
  const timelines = new Map<number, Line[]>();
  let lines: Line[] = [];
  for (let maxItems = MAX_ITEMS; maxItems >= 2; maxItems--) {
    const room = { width, maxItems, isAscii };
    const series = Math.min(Math.floor(maxItems / 2), summary.time?.series.length ?? 0) || 1;
    const timeline = ({ time }: Summary) =>
      time ? timelineLines(time, folder, { ...room, maxItems: series }) : [];
    lines = [
      titleLines(labels, summary, width),
      formatLines(summary, room),
      datasetLines(summary, folder, room),
      fieldLines(summary.fields, room),
      once(timelines, series, () => timeline(summary)),
    ].filter(({ length }) => length > 0).flatMap((part, at) => at > 0 ? [[], ...part] : part);
    if (lines.length + forMap <= height) break;
  }
  const spare = Math.min(height, (viewport.height ?? Infinity) - SHELL_LINES) - lines.length;
  const rows = Math.max(MAP_ROWS.least, Math.min(MAP_ROWS.most, spare - MAP_MARGIN - 2));
  if (hasMap) lines.push([], ...mapsLines(summary, { width, rows, isAscii }));
  return lines.map((line) => ellipsis(line, width)).map((line) =>
    isAscii ? withoutMarks(line) : line
  );
}

/** What the URIs start with, where there is one folder or one glob. */
function sharedFolder([only, other]: string[]): string {
  if (only === undefined || other !== undefined) return "";
  return hasGlob(only) ? baseOfGlob(only) : asFolder(only);
}

function titleLines(labels: string[], summary: Summary, width: number): Line[] {
  const { total, isSample, isFiltered, indexed, files: { read, readable, matched, failed } } =
    summary;
  const counts = dotted([
    span(""),
    total && span(counted(total.objects, isFiltered ? "matching object" : "object"), "number"),
    total && span(totalSize(total), "number"),
  ]);
  const [first = "", ...others] = labels.map((label) => label === "-" ? "stdin" : label);
  const name = others.length > 0 ? `${first} and ${grouped(others.length)} more` : first;
  const source = indexed
    ? `From an index of ${indexed.slice(0, 10)}, which has only the files that it read.`
    : isSample
    ? `Read a sample of ${grouped(read)} of ${grouped(readable)} headers` +
      `${isFiltered ? `, of which ${grouped(matched)} match` : ""}. --all reads them all.`
    : read > 0 && `Read the ${read > 1 ? "headers" : "header"} of ${counted(read, "file")}.`;
  const sentences = [source, failed > 0 && `${grouped(failed)} could not be read.`].filter(Boolean);
  return [
    [...ellipsis([span(name, "title")], width - widthOf(counts), 0), ...counts],
    ...sentences.length > 0
      ? wrapLine([span(sentences.join(" "), isSample ? "warning" : "dim")], width)
      : [],
  ];
}

/** The first of some items, and the others where they are too many. The others take a line. */
function split<T>(items: T[], maxItems: number): [shown: T[], rest: T[]] {
  const count = items.length > maxItems ? maxItems - 1 : items.length;
  return [items.slice(0, count), items.slice(count)];
}

function formatLines({ formats }: Summary, { width, maxItems, isAscii }: Room): Line[] {
  const [shown, rest] = split(formats, maxItems);
  const totals = [
    ...shown,
    ...rest.length > 0 ? [{ format: `${rest.length} more`, ...sumOfTotals(rest) }] : [],
  ];
  const most = Math.max(...totals.map(roughBytesOf));
  const rows = totals.map((total) => [
    span(total.format, formatNamed(total.format)?.hue ?? "dim"),
    span(grouped(total.objects), "number"),
    span(totalSize(total), "number"),
    barSpan(roughBytesOf(total), most, Math.floor(width / 2), isAscii),
  ]);
  return headed(tableLines(FORMAT_COLUMNS, rows, width).lines);
}

function datasetLines({ datasets }: Summary, folder: string, { width, maxItems }: Room): Line[] {
  const bytesOf = ({ size_bytes, dead_bytes }: Summary["datasets"][number]) =>
    (size_bytes ?? 0) + (dead_bytes ?? 0);
  const [shown, rest] = split(datasets.toSorted((a, b) => bytesOf(b) - bytesOf(a)), maxItems);
  const figure = (number: number | null, text: (number: number) => string) =>
    span(number === null ? "" : text(number), "number");
  const rows = shown.map(({ s3_uri, layout, num_rows, num_files, size_bytes, dead_bytes }) => [
    span(s3_uri.startsWith(folder) ? s3_uri.slice(folder.length) || "./" : s3_uri, "folder"),
    span(layout ?? "table"),
    num_rows === null && !formatNamed(layout ?? "")?.folder
      ? span("?", "dim")
      : figure(num_rows, grouped),
    figure(num_files, grouped),
    figure(size_bytes, byteSize),
    figure(dead_bytes, byteSize),
  ]);
  const more = `… and ${counted(rest.length, "smaller dataset")}. -o json has them all.`;
  return headed(tableLines(DATASET_COLUMNS, rows, width).lines)
    .concat(rest.length > 0 ? [[span(more, "dim")]] : []);
}

function fieldLines(fields: KeywordTally[], { width, maxItems, isAscii }: Room): Line[] {
  const each = Math.min(38, Math.floor((width + GUTTER) / fields.length) - GUTTER);
  const blocks = fields.map(({ keyword, values, distinct }): Line[] => {
    const title = [span(keyword.slice(1).replace(/^./, (first) => first.toUpperCase()), "heading")];
    if (!values) return [title, [span(`${distinct ? grouped(distinct) : "Many"} values`, "dim")]];
    const [shown, rest] = split(values, maxItems);
    const counts = shown.map(({ value, files }): [Span, number] => [valueSpan(value), files]);
    if (rest.length > 0) {
      const files = rest.reduce((sum, { files }) => sum + files, 0);
      counts.push([span(`${rest.length} more`, "dim"), files]);
    }
    const most = Math.max(...counts.map(([, files]) => files));
    const rows = counts.map(([name, files]) => [
      name,
      span(grouped(files), "number"),
      barSpan(files, most, Math.floor(each / 4), isAscii),
    ]);
    const columns = [{ title: "", shrinksTo: 6 }, { title: "", alignsRight: true }, { title: "" }];
    return [title, ...tableLines(columns, rows, each).lines];
  });
  return sideBySide(blocks, each);
}

function mapsLines(
  { sky, earth }: Summary,
  room: { width: number; rows: number; isAscii?: boolean },
): Line[] {
  const maps = [{ title: "Sky", map: sky }, { title: "Earth", map: earth }]
    .flatMap(({ title, map }) => map ? { title, ...map } : []);
  const width = Math.floor((room.width + GUTTER) / maps.length) - GUTTER;
  const blocks = maps.map(({ title, facts, draw }) => [
    [span(`${title}  `, "heading"), span(counted(facts.files, "file"))],
    ...mapLines(draw, { ...room, width }),
  ]);
  return sideBySide(blocks, width);
}

/** A table whose titles open a part of the screen. */
function headed([titles, ...rows]: Line[]): Line[] {
  return titles ? [titles.map(({ text }) => ({ text, style: "heading" })), ...rows] : [];
}

function sideBySide(blocks: Line[][], width: number): Line[] {
  const height = Math.max(0, ...blocks.map(({ length }) => length));
  return Array.from({ length: height }, (_, row) =>
    blocks.flatMap((block, at) => {
      const line = ellipsis(block[row] ?? [], width);
      return at + 1 < blocks.length ? [...line, blanks(width + GUTTER - widthOf(line))] : line;
    }));
}
