import type { Value } from "../../base/value.ts";
import type { AsdfHeader } from "../asdf/read.ts";
import { firstOf } from "../shared/observation/cards.ts";
import { observationIn } from "../shared/observation/mod.ts";
import type { Card } from "./header/card.ts";
import type { Hdu } from "./header/hdu.ts";
import { indexesOf, numberOf, textOf, type Values } from "./header/layout.ts";
import { type MocSummary, summariseMoc } from "./moc.ts";
import { summariseWcs, type WcsSummary } from "./wcs/summary.ts";

/** A table's column. */
export interface FitsColumn {
  name: string;
  format: string;
  unit: string | null;
  dim?: string;
}

/** What an HDU says of its observation, under its JSON names. The exposure is in seconds. */
export type HduSummary = Partial<
  Record<"telescope" | "instrument" | "target" | "filter" | "exposure" | "date", string>
>;

/** One HDU, under its JSON names. */
export interface FitsHeader {
  hdu_index: number;
  hdu_type: string;
  name: string;
  version: number;
  naxis: number;
  /** NAXISn … NAXIS1, as NumPy orders it. */
  shape: number[];
  /** NumPy's name for an image's pixels as stored, or as unsigned where BZERO makes them so. */
  datatype?: string;
  /** The tile compression algorithm. */
  compression?: string;
  num_rows?: number;
  num_cards: number;
  summary?: HduSummary;
  cards: Map<string, Value>;
  comments: Map<string, string>;
  columns?: FitsColumn[];
  wcs?: WcsSummary;
  moc?: MocSummary;
  asdf?: AsdfHeader;
}

/** An HDU as JSON has it. */
export function describeHdu(hdu: Hdu): FitsHeader {
  const { cards: records, all: values } = hdu.parsed;
  const { isTable, shows, axes } = hdu;
  const hasPixels = !isTable && axes.length > 0;
  const shown = <T>(all: Map<string, T>) =>
    shows ? new Map([...all].filter(([keyword]) => shows(keyword))) : all;
  const summary = summaryOf(hdu);
  return {
    hdu_index: hdu.index,
    hdu_type: hdu.type,
    name: hdu.name,
    version: hdu.version,
    naxis: axes.length,
    shape: axes.toReversed(),
    datatype: hasPixels ? datatypeOf(values) : undefined,
    compression: hdu.isCompressed ? textOf(hdu.stored, "ZCMPTYPE") : undefined,
    num_rows: isTable ? axes[1] : undefined,
    num_cards: records.length,
    summary: Object.keys(summary).length > 0 ? summary : undefined,
    cards: shown(values),
    comments: shown(commentsOf(records)),
    columns: isTable ? columnsOf(values) : undefined,
    wcs: hasPixels && hdu.type !== "GroupsHDU" ? summariseWcs(hdu, axes) : undefined,
    moc: summariseMoc(hdu),
    asdf: hdu.asdf?.header,
  };
}

function summaryOf({ cards, values }: Hdu): HduSummary {
  const { telescope, instrument, target, filter, exposure, start } = observationIn([cards]);
  // Scripts get the date as it is written, where a card has one.
  const written = firstOf(["DATE-OBS", "DATE-BEG", "DATE_OBS"], (name) => textOf(values, name));
  const summary: HduSummary = {
    telescope,
    instrument,
    target,
    filter,
    exposure: typeof exposure === "number" ? String(exposure) : undefined,
    date: written ?? (typeof start === "string" ? start : undefined),
  };
  return Object.fromEntries(Object.entries(summary).filter(([, text]) => text));
}

function datatypeOf(values: Values): string | undefined {
  const bits = numberOf(values, "BITPIX");
  if (bits === undefined) return;
  if (bits < 0) return `float${-bits}`;
  const zero = (values.get("BSCALE") ?? 1) === 1 ? Number(values.get("BZERO")) : NaN;
  if (bits === 8) return zero === -128 ? "int8" : "uint8";
  return zero === 2 ** (bits - 1) ? `uint${bits}` : `int${bits}`;
}

function commentsOf(records: Card[]): Map<string, string> {
  const comments = new Map<string, string>();
  const seen = new Set<string>();
  for (const { keyword, comment } of records) {
    if (comment && !seen.has(keyword)) comments.set(keyword, comment);
    seen.add(keyword);
  }
  return comments;
}

function columnsOf(values: Values): FitsColumn[] {
  return indexesOf(values, "TFIELDS").map((n) => ({
    name: textOf(values, `TTYPE${n}`),
    format: textOf(values, `TFORM${n}`),
    unit: textOf(values, `TUNIT${n}`) || null,
    dim: textOf(values, `TDIM${n}`) || undefined,
  }));
}
