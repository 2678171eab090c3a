/**
 * A summary, and the part of it that programs get.
 * @module
 */
import { isoTime } from "../base/units.ts";
import type { RoughTotal, Total } from "../listing/usage.ts";
import type { KeywordTally } from "../scan/rows/tally.ts";
import type { DatasetSummary } from "./datasets.ts";
import type { Period } from "./period.ts";
import type { EarthSummary, Mapped, SkySummary } from "./places.ts";
import type { Span } from "./series.ts";
import type { Series, TimeSummary } from "./times.ts";

/** What is in some locations. */
export interface Summary {
  /** Unset where a sample was tested, so that the number of files that match is unknown. */
  total?: RoughTotal;
  /** The largest first. */
  formats: (RoughTotal & { format: string })[];
  /** `readable` are those that a sample was taken from. */
  files: { readable: number; read: number; matched: number; failed: number };
  isSample: boolean;
  isFiltered: boolean;
  /** When the index was made, if one answered. */
  indexed?: string;
  datasets: DatasetSummary[];
  fields: KeywordTally[];
  time?: TimeSummary;
  sky?: Mapped<SkySummary>;
  earth?: Mapped<EarthSummary>;
}

/** From one time up to, but not including, another. */
export interface SpanRecord {
  start: string;
  end: string;
}

/** A regular series, under its JSON names. */
export interface SeriesRecord extends SpanRecord {
  /** What its URIs look like, with a star for what varies. */
  pattern: string;
  files: number;
  /** An ISO 8601 duration. Null where files of different lengths follow each other. */
  step: string | null;
  gaps: SpanRecord[];
  overlaps: SpanRecord[];
}

/** A summary, under its JSON names. */
export interface SummaryRecord extends Pick<Total, "unsized_objects"> {
  /** Null where a sample was tested against conditions. */
  objects: number | null;
  size_bytes: number | null;
  files_read: number;
  /** How many of those could not be read. */
  files_failed: number;
  is_sample: boolean;
  formats: (Total & { format: string })[];
  datasets: DatasetSummary[];
  fields: Omit<KeywordTally, "missingExample" | "bins">[];
  /** `step`, `gaps` and `overlaps` are those of all its series. The step is null unless they share it. */
  time: (Omit<SeriesRecord, "pattern"> & { series: SeriesRecord[] }) | null;
  sky: SkySummary | null;
  earth: EarthSummary | null;
}

/** A summary as JSON has it. */
export function summaryRecord(summary: Summary): SummaryRecord {
  const { total, formats, files, isSample, datasets, fields, time, sky, earth } = summary;
  return {
    objects: total?.objects ?? null,
    size_bytes: total?.size_bytes ?? null,
    unsized_objects: total?.unsized_objects,
    files_read: files.read,
    files_failed: files.failed,
    is_sample: isSample,
    formats: formats.map(({ roughBytes: _, ...format }) => format),
    datasets,
    fields: fields.map(({ missingExample: _, bins: __, ...tally }) => tally),
    time: time ? timeRecord(time) : null,
    sky: sky?.facts ?? null,
    earth: earth?.facts ?? null,
  };
}

/** The earliest start and the latest end of some periods, as the files have them. */
export function rangeOf(periods: Period[]): SpanRecord & { files: number } {
  return {
    start: periods.reduce((a, b) => b.from < a.from ? b : a).start,
    end: periods.reduce((a, b) => b.to > a.to ? b : a).end,
    files: periods.reduce((sum, { files }) => sum + files, 0),
  };
}

function timeRecord({ periods, series }: TimeSummary): SummaryRecord["time"] {
  const [step = null, otherStep] = new Set(series.map(({ step }) => step?.text ?? null));
  const all = (field: "gaps" | "overlaps") =>
    [...new Map(series.flatMap((one) => one[field]).map((span) => [span.join(), span])).values()]
      .sort((a, b) => a[0] - b[0]).map(spanRecord);
  return {
    ...rangeOf(periods),
    step: otherStep === undefined ? step : null,
    gaps: all("gaps"),
    overlaps: all("overlaps"),
    series: series.map(seriesRecord),
  };
}

function seriesRecord({ pattern, periods, step, gaps, overlaps }: Series): SeriesRecord {
  return {
    pattern,
    ...rangeOf(periods),
    step: step?.text ?? null,
    gaps: gaps.map(spanRecord),
    overlaps: overlaps.map(spanRecord),
  };
}

function spanRecord([from, to]: Span): SpanRecord {
  return { start: isoTime(from), end: isoTime(to) };
}
