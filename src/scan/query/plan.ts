/**
 * Turns a query into what is asked of each reader, and of each row.
 * @module
 */
import type { Note } from "../../base/hint.ts";
import { ALL_FORMATS, PARQUET } from "../../formats/mod.ts";
import type { ScanQuery } from "../../formats/options.ts";
import type { PeekRequest } from "../../quicklook/request.ts";
import { ScanNotes } from "../notes/mod.ts";
import type { FormatChoice } from "../select/rules.ts";
import { fieldNamed, isHeaderField } from "../values/fields.ts";
import type { RowConsumer } from "./consumer.ts";
import { isFiltering, type Query } from "./mod.ts";

/** How many files are read at once, unless the user says. */
export const DEFAULT_CONCURRENCY = 128;

/** A query, how its rows will be shown, and how the scan is watched and stopped. */
export interface ScanRequest extends Query {
  /** Puts what is tested after the keywords that were given, so that a reader sees why a file matched. */
  showsTested?: boolean;
  /** Puts each format's summary before the keywords. */
  summarises?: boolean;
  /** Set for a tally, whose default is every keyword that the files have. */
  isTally?: boolean;
  /** Gives each row its outlines on the sky or on Earth. */
  outlines?: "sky" | "earth";
  consumer?: RowConsumer;
  signal?: AbortSignal;
  /** Receives what should be said before the scan ends. */
  onWarning?: (note: Note) => void;
  /** Called after each file. */
  onProgress?: () => void;
  /** Given the number of files, once it is known. The listing then runs further ahead of the reads. */
  onTotal?: (files: number) => void;
}

/** What is read of each file. */
export type ScanRead = PeekRequest & { query: ScanQuery };

/** What a row should hold, and which rows to keep. */
export interface RowOptions
  extends Pick<Query, "filters" | "conditions" | "area" | "isByTarget" | "sort" | "timeFromName"> {
  consumer?: RowConsumer;
  outlines?: ScanRequest["outlines"];
  keywords: string[];
  /** The keywords and common fields that are shown, tested or sorted by. */
  wanted: string[];
  /** Adds the format's summary, or every keyword that the file has, before the keywords. */
  adds?: "summary" | "everything";
  /** Set where each HDU that a pattern matches is a row. */
  isByHdu: boolean;
  notes: ScanNotes;
}

/** A request with its defaults filled in. */
export interface ScanPlan {
  options: ScanRequest & RowOptions & { concurrency: number };
  formats: FormatChoice;
  read: ScanRead;
}

/** The plan for a request. */
export function planOf(request: ScanRequest): ScanPlan {
  const { filters, area, sort, consumer, outlines } = request;
  const takesAll = request.isTally && !request.keywords?.length;
  const adds = takesAll ? "everything" : request.summarises ? "summary" : undefined;
  const [hdu, hdus] = request.hdu && "names" in request.hdu
    ? [undefined, request.hdu]
    : [request.hdu, undefined];
  const used = filters.flatMap(({ needs }) => needs.keywords ?? []).concat(sort ?? []);
  const explained = filters.flatMap(({ needs }) => needs.fields ?? []).map((field) => `@${field}`);
  const tested = request.showsTested || !request.keywords ? [...used, ...explained] : [];
  const keywords = takesAll ? [] : [...new Set([...request.keywords ?? [], ...tested])];
  const wanted = [...new Set([...keywords, ...used, ...explained])];
  const counted = wanted.filter((name) => !explained.includes(name));
  const { conditions, formats } = request;
  const wantsTables = (formats ?? consumer?.formats ?? [PARQUET]).includes(PARQUET);
  const countsRows = adds || wanted.some((name) => /^@rows$|num_rows|^\*$/i.test(name));
  const notes = new ScanNotes({
    keywords: counted,
    conditions,
    isByPosition: area !== undefined,
    // Only a consumer knows which targets it has served.
    targets: request.isByTarget && !consumer ? area?.targets : undefined,
    areFormatsNamed: (formats ?? consumer) !== undefined,
    countsSkipped: consumer?.listing !== undefined,
    ignores: !wantsTables ? ["tables", "rows"] : countsRows ? [] : ["rows"],
  });
  const own = wanted.filter((keyword) => !fieldNamed(keyword));
  const isPlain = !request.hdu && !area;
  const earlyTest = filters.find((filter) => filter.earlyTest)?.earlyTest;
  const unshown = outlines === "earth" ? ["bbox" as const] : consumer?.needs?.fields ?? [];
  const query: ScanQuery = {
    keywords: adds === "everything" ? [...own, "*"] : own,
    hdus,
    summary: adds !== undefined,
    sky: area !== undefined || outlines === "sky",
    area,
    ...consumer?.needs,
    fields: [...new Set([...wanted.map(fieldNamed).filter(isHeaderField), ...unshown])],
    earlyTest: earlyTest &&
      { ...earlyTest, seeksKeyword: () => isPlain && notes.keywords.hasUnseen },
  };
  const concurrency = concurrencyFor(request);
  return {
    options: {
      ...request,
      keywords,
      wanted,
      adds,
      concurrency,
      // A tally counts a file once, however many targets it holds.
      isByTarget: request.isByTarget && !request.isTally,
      isByHdu: hdus !== undefined,
      notes,
    },
    formats: {
      named: request.formats,
      defaults: consumer?.formats ??
        (outlines === "earth" || filters.some(({ needs }) => needs.everyFormat)
          ? ALL_FORMATS
          : undefined),
    },
    read: {
      hdu,
      keywords: [],
      query,
      isExactKey: true,
      readsData: consumer !== undefined && !consumer.onCells,
    },
  };
}

/** Whether a row shows nothing of its file, and no filter tests it. */
export function needsNoHeader({ options }: ScanPlan): boolean {
  return options.wanted.length === 0 && options.filters.length === 0 && !options.adds &&
    !options.consumer && !options.outlines;
}

/** Where every file is a row, no more are read at once than the limit has room for. */
function concurrencyFor(request: ScanRequest): number {
  const { concurrency = DEFAULT_CONCURRENCY, limit = Infinity, sort, reverse } = request;
  const readsAll = isFiltering(request) || sort !== undefined || reverse;
  return readsAll ? concurrency : Math.min(concurrency, limit);
}
