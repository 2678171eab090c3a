import { type Column, numberText, shorten } from "../../base/section.ts";
import { grouped } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { tallyRecord } from "../../client/records.ts";
import type { KeywordTally } from "../../scan/rows/tally.ts";
import { barSpan } from "./glyphs.ts";
import { toJson } from "./json.ts";
import { type Span, span } from "./line.ts";
import { csvWriter, jsonWriter, type RowWriter } from "./records.ts";
import { keywordSpan, MAX_CELL_LENGTH, type ScanLayout, titleCell, valueSpan } from "./scan.ts";
import type { Viewport } from "./sections.ts";
import { tableLines } from "./table.ts";
import { paintLines } from "./theme.ts";

const COLUMNS: Column[] = [
  { title: "Keyword", shrinksTo: 20, keepsEnd: true },
  { title: "Value", shrinksTo: 20 },
  { title: "Files", alignsRight: true },
  { title: "" },
  { title: "Example", shrinksTo: 20, keepsEnd: true },
];
const BAR_WIDTH = 12;
/** Sizes, statistics and checksums, which say nothing of how files were made. */
const ALWAYS_DIFFERING =
  /(^|\.)(un)?compressed_bytes$|^columns\..+\.(min|max|null_count|distinct_count)$|(^|:)Z?(CHECKSUM|DATASUM|HECKSUM)$/s;
const CSV_TITLES = ["keyword", "value", "files", "example", "missing", "distinct", "min", "max"];

/** Whether a keyword is a figure that hardly any two files share. */
export function alwaysDiffers(keyword: string): boolean {
  return ALWAYS_DIFFERING.test(keyword);
}

/** Writes tallies. A table and CSV have a line for each value, and on a terminal a table has bars. */
export function tallyWriter(
  layout: Pick<ScanLayout, "format" | "isRaw" | "theme" | "onCut"> & { viewport: Viewport },
): RowWriter<KeywordTally> {
  const { format, isRaw, viewport, theme } = layout;
  if (format === "json" || format === "jsonl") {
    return jsonWriter(format, (tally) => toJson(tallyRecord(tally), "one line"));
  }
  if (format === "csv") {
    const csv = csvWriter<unknown[]>(CSV_TITLES, (cells) => cells, isRaw);
    return { write: (tallies) => csv.write(tallies.flatMap(csvLines)), end: csv.end };
  }
  return {
    write(tallies) {
      const { lines, note } = tableLines(
        COLUMNS,
        tallies.flatMap((tally) => tableRows(tally, viewport)),
        viewport.width,
      );
      if (note) layout.onCut(note);
      return paintLines(lines, theme);
    },
    end: () => "",
  };
}

function csvLines(
  { keyword, values = [], missing, distinct, min, max }: KeywordTally,
): unknown[][] {
  const name = titleCell(keyword);
  if (values.length === 0) return [[name, null, null, null, missing, distinct, min, max]];
  return values.map((
    { value, files, example },
  ) => [name, value, files, example, missing, values.length, null, null]);
}

function tableRows(tally: KeywordTally, { width, isAscii }: Viewport): Span[][] {
  const { keyword, values, missing, missingExample = "" } = tally;
  const isDrawn = width < Infinity;
  const bins = isDrawn ? tally.bins ?? [] : [];
  const most = Math.max(missing, values?.[0]?.files ?? 0, ...bins.map(({ count }) => count));
  const count = (files: number) => [
    span(grouped(files), "number"),
    isDrawn ? barSpan(files, most, BAR_WIDTH, isAscii) : span(""),
  ];
  // The number 1 and the text "1" are two values, and must not look like one.
  const hasOthers = values?.some(({ value }) => typeof value !== "string");
  const shown = (value: Value) =>
    keywordSpan(
      keyword,
      hasOthers && typeof value === "string" ? `"${value}"` : value,
      MAX_CELL_LENGTH,
    );
  const rows =
    values?.map(({ value, files, example }) => [shown(value), ...count(files), span(example)]) ??
      [[span(rangeText(tally), "dim")]];
  for (const { from, to, count: files } of bins) {
    rows.push([span(`${numberText(from)} to <${numberText(to)}`, "number"), ...count(files)]);
  }
  if (missing > 0) rows.push([span("missing", "warning"), ...count(missing), span(missingExample)]);
  return rows.map((cells, at) => [span(at === 0 ? keyword : "", "key"), ...cells]);
}

function rangeText({ distinct, min = null, max = null }: KeywordTally): string {
  const number = `${distinct ? grouped(distinct) : "many"} values`;
  const [from, to] = [min, max].map((value) => shorten(valueSpan(value).text, 30));
  return min === null ? number : `${number}, ${from} to ${to}`;
}
