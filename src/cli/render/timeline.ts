/**
 * When some files were taken, as a picture and in words.
 * @module
 */
import { everyText } from "../../base/duration.ts";
import { counted, DAY_MS, grouped, isoTime } from "../../base/units.ts";
import type { Period } from "../../summary/period.ts";
import { rangeOf } from "../../summary/record.ts";
import type { Span, Step } from "../../summary/series.ts";
import type { Series, TimeSummary } from "../../summary/times.ts";
import { ellipsis } from "./fit.ts";
import { glyphsFor, levelOf } from "./glyphs.ts";
import { dotted, type Line, span, widthOf } from "./line.ts";

/** Years, months and days: the shortest of each, a time at which one starts, and what follows its name in a time. */
const UNITS = [
  { ms: 360 * DAY_MS, start: /-01-01T00:00:00Z/, rest: /-\d\d-\d\dT.*/ },
  { ms: 28 * DAY_MS, start: /-01T00:00:00Z/, rest: /-\d\dT.*/ },
  { ms: DAY_MS, start: /T00:00:00Z/, rest: /T.*/ },
];

/** The room that a timeline has. `maxItems` is how many series it names. */
export interface TimelineRoom {
  width: number;
  maxItems: number;
  isAscii?: boolean;
}

/** A title, a strip that is higher where there are more files, and the series with their faults. */
export function timelineLines(time: TimeSummary, folder: string, room: TimelineRoom): Line[] {
  const { width, maxItems, isAscii } = room;
  const { start, end, files } = rangeOf(time.periods);
  const from = time.periods.reduce((least, { from }) => Math.min(least, from), Infinity);
  const counts = countsOverTime(time, from, width);
  const isLong = Date.parse(end) - Date.parse(start) > 3 * DAY_MS;
  const [first = "", last = ""] = [start, end].map((text) =>
    isLong ? text.replace(/T.*/, "") : text.replace("T", " ").replace(/(\.\d+)?Z$/, "")
  );
  const range = first === last ? first : `${first} to ${last}`;
  const title = [span("Time  ", "heading"), ...dotted([span(range), span(counted(files, "file"))])];
  const most = Math.max(...counts);
  const strip = Array.from(counts, (count) => levelOf(count, most, glyphsFor(isAscii).heights));
  const faults = ({ gaps, overlaps }: Series) => Number(gaps.length + overlaps.length > 0);
  const series = time.series.toSorted((a, b) => faults(b) - faults(a));
  const shown = series.slice(0, series.length > maxItems ? maxItems - 1 || 1 : undefined);
  const rest = series.slice(shown.length);
  const faulty = rest.filter(faults).length;
  const more = `… and ${grouped(rest.length)} more series` +
    (faulty > 0 ? `, ${grouped(faulty)} with gaps or overlaps` : "");
  return [
    title,
    ...counts.length > 0 ? [[span(strip.join(""), "sky")]] : [],
    ...shown.flatMap((one) => seriesLines(one, folder, width)),
    ...rest.length > 0 ? [[span(more, "dim")]] : [],
  ];
}

/** How many files reach into each of some even bins. None where all are of one time. */
function countsOverTime(
  { periods }: TimeSummary,
  from: number,
  bins: number,
): Float64Array {
  if (periods.every((one) => one.from === from)) return new Float64Array();
  const endOf = ({ to, due }: Period) => Math.max(to, due);
  const length = (periods.reduce((last, one) => Math.max(last, endOf(one)), from) - from) / bins;
  const counts = new Float64Array(bins);
  periods.forEach((period) => {
    const [left, right] = [(period.from - from) / length, (endOf(period) - from) / length];
    const first = Math.min(bins - 1, Math.floor(left));
    // A long file counts in each bin whose middle it holds.
    const isLong = right - left >= 1;
    const [low, high] = isLong ? [Math.round(left), Math.round(right) - 1] : [first, first];
    for (let bin = low; bin <= high; bin++) counts[bin] = (counts[bin] ?? 0) + period.files;
  });
  return counts;
}

function seriesLines(series: Series, folder: string, width: number): Line[] {
  const { pattern, step, gaps, overlaps, isJoined } = series;
  const isSound = gaps.length + overlaps.length === 0;
  const words = [
    span(`: ${step ? everyText(step.text) : "one after another"}`),
    ...isSound ? [span(", no gaps", "good")] : [],
  ];
  const name = span(pattern.startsWith(folder) ? pattern.slice(folder.length) : pattern, "key");
  const faultLine = (spans: Span[], noun: string, hasEnd = false): Line[] => {
    if (spans.length === 0) return [];
    const lead = `  ${counted(spans.length, noun)}: `;
    const texts = spans.slice(0, 20).map((one) => spanText(one, step, hasEnd));
    while (texts.length > 1 && `${lead}${texts.join(", ")}, …`.length > width) texts.pop();
    const list = [...texts, ...texts.length < spans.length ? ["…"] : []].join(", ");
    return [[span(lead, "warning"), span(list)]];
  };
  return [
    [...ellipsis([name], width - widthOf(words), 0), ...words],
    ...faultLine(gaps, "gap"),
    ...faultLine(overlaps, "overlap", !isJoined),
  ];
}

/** The first and the last of the years, months, days or times in a span. With `hasEnd`, that is its end. */
function spanText([from, to]: Span, step: Step | undefined, hasEnd: boolean): string {
  const length = step?.ms ?? Infinity;
  const areAt = (start: RegExp) => [from, to].every((ms) => start.test(isoTime(ms)));
  const isOfSteps = to - from > 0.9 * length;
  const isByCalendar = isOfSteps && /^P\d+[MY]/.test(step?.text ?? "");
  const units = isByCalendar ? UNITS.slice(0, 2) : step && isOfSteps ? UNITS.slice(2) : UNITS;
  const whole = units.find(({ ms, start }) => length >= ms && areAt(start));
  const { rest } = whole ?? units.findLast(({ ms }) => isOfSteps && length >= ms) ??
    { rest: /(:00)?Z$/ };
  // A span of whole steps ends with the time of its last one.
  const isOfWholeUnits = whole && (!isOfSteps || whole.ms >= 28 * DAY_MS);
  const last = hasEnd ? to : isOfWholeUnits ? to - 1 : isOfSteps ? Math.max(from, to - length) : to;
  const texts = [from, last].map((ms) =>
    isoTime(Math.round(ms)).replace(rest, "").replace("T", " ")
  );
  return [...new Set(texts)].join(" to ");
}
