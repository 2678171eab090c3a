/**
 * One line that says how far some work is. Every command, and the browser, words it here.
 * @module
 */
import { byteSize, counted, grouped } from "../../base/units.ts";

const BAR_CELLS = 20;
/** A rate over less time than this says more about the start-up than about the work. */
const MIN_RATE_MS = 300;

/** How far some work is. */
export interface Progress {
  /** What is done to the items, such as `Read`. */
  verb: string;
  /** What is counted: bytes, or the singular of a noun. */
  unit: string;
  done: number;
  /** Unset until it is known. */
  total?: number | null;
  /** Anything else that has been counted, such as `12 matched`. */
  also?: string;
}

/** The count and the rate, and with a total, a bar and the time left. The bar goes first where room is short. */
export function progressText(progress: Progress, elapsedMs: number, width = Infinity): string {
  const { verb, unit, done, also } = progress;
  const total = progress.total && progress.total >= done ? progress.total : undefined;
  const isBytes = unit === "byte";
  const amount = (count: number) => isBytes ? byteSize(Math.round(count)) : counted(count, unit);
  const count = total
    ? `${isBytes ? amount(done) : grouped(done)} of ${amount(total)}`
    : amount(done);
  const rate = elapsedMs >= MIN_RATE_MS ? 1000 * done / elapsedMs : 0;
  const each = isBytes ? amount(rate) : rate < 10 ? rate.toFixed(1) : grouped(Math.round(rate));
  const text = [
    `${verb} ${count}`,
    also,
    rate > 0 && `${each}/s`,
    rate > 0 && total && `${durationText((total - done) / rate)} left`,
  ].filter(Boolean).join(", ");
  // A line that fills the last column would wrap, and could not be erased.
  const cells = Math.min(BAR_CELLS, width - text.length - 3);
  if (!total || cells < BAR_CELLS / 4) return text.slice(0, width - 1);
  const full = Math.floor(cells * done / total);
  return `${"█".repeat(full)}${"░".repeat(cells - full)}  ${text}`;
}

/** How far a summary is: first its listing, and then its headers. */
export function summaryProgress(
  { listed, read, total }: { listed: number; read: number; total?: number },
): Progress {
  return total === undefined
    ? { verb: "Listed", unit: "object", done: listed }
    : { verb: "Read", unit: "file", done: read, total };
}

function durationText(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
