import { type Column, shorten } from "../../base/section.ts";
import { grouped } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { tallyRecord } from "../../client/records.ts";
import type { KeywordTally } from "../../scan/rows/tally.ts";
import { toJson } from "./json.ts";
import { type Span, span } from "./line.ts";
import { csvWriter, jsonWriter, type RowWriter } from "./records.ts";
import { keywordSpan, MAX_CELL_LENGTH, type ScanLayout, titleCell, valueSpan } from "./scan.ts";
import { tableLines } from "./table.ts";
import { paintLines } from "./theme.ts";

const COLUMNS: Column[] = [
  { title: "Keyword", shrinksTo: 20, keepsEnd: true },
  { title: "Value", shrinksTo: 20 },
  { title: "Files", alignsRight: true },
  { title: "Example", shrinksTo: 24, keepsEnd: true },
];
const CSV_TITLES = ["keyword", "value", "files", "example", "missing", "distinct", "min", "max"];

/** Writes tallies. A table and CSV have a line for each value. */
export function tallyWriter(
  layout: Pick<ScanLayout, "format" | "isRaw" | "width" | "theme" | "onCut">,
): RowWriter<KeywordTally> {
  const { format, isRaw, width, theme } = layout;
  if (format === "json" || format === "jsonl") {
    return jsonWriter(format, (tally) => toJson(tallyRecord(tally), "one line"));
  }
  if (format === "csv") {
    const csv = csvWriter<unknown[]>(CSV_TITLES, (cells) => cells, isRaw);
    return { write: (tallies) => csv.write(tallies.flatMap(csvLines)), end: csv.end };
  }
  return {
    write(tallies) {
      const { lines, note } = tableLines(COLUMNS, tallies.flatMap(tableRows), width);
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

function tableRows(tally: KeywordTally): Span[][] {
  const { keyword, values, missing, missingExample = "" } = tally;
  const count = (files: number) => span(grouped(files), "number");
  // The number 1 and the text "1" are two values, and must not look like one.
  const hasOthers = values?.some(({ value }) => typeof value !== "string");
  const shown = (value: Value) =>
    keywordSpan(
      keyword,
      hasOthers && typeof value === "string" ? `"${value}"` : value,
      MAX_CELL_LENGTH,
    );
  const rows =
    values?.map(({ value, files, example }) => [shown(value), count(files), span(example)]) ??
      [[span(rangeText(tally), "dim")]];
  if (missing > 0) rows.push([span("missing", "warning"), count(missing), span(missingExample)]);
  return rows.map((cells, at) => [span(at === 0 ? keyword : "", "key"), ...cells]);
}

function rangeText({ distinct, min = null, max = null }: KeywordTally): string {
  const number = `${distinct ? grouped(distinct) : "many"} values`;
  const [from, to] = [min, max].map((value) => shorten(valueSpan(value).text, 30));
  return min === null ? number : `${number}, ${from} to ${to}`;
}
