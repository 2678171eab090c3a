/**
 * Turns a scan's request into what is asked of each reader, and of each row.
 * @module
 */
import type { Note } from "../base/hint.ts";
import type { FormatKind, HduPattern, HduSelector, ScanQuery } from "../formats/format.ts";
import { formatsNamed } from "../formats/mod.ts";
import type { PeekRequest } from "../quicklook/request.ts";
import type { Arrangement } from "./arrange.ts";
import { comparisonsOf } from "./condition.ts";
import { fieldsTestedBy } from "./extent.ts";
import { fieldNamed, isHeaderField } from "./fields.ts";
import { filterOf } from "./judge.ts";
import { ScanNotes } from "./notes.ts";
import type { RowOptions } from "./row.ts";
import type { Shard } from "./shard.ts";

/** How many files are read at once, unless the user says. */
export const DEFAULT_CONCURRENCY = 128;

/** What to read from each file, and which files to keep. */
export interface ScanRequest
  extends Arrangement, Pick<RowOptions, "conditions" | "circle" | "extent"> {
  /** The default is the keywords of the conditions and of the sort, and the fields of the extent. */
  keywords?: string[];
  /** Puts that default after the keywords that were given, so that a reader sees why a file matched. */
  showsTested?: boolean;
  /** Puts each format's summary before the keywords. */
  summarises?: boolean;
  /** Set for a tally, whose default is every keyword that the files have. */
  isTally?: boolean;
  hdu?: HduSelector | HduPattern;
  /** The formats to take from a folder. */
  formats?: FormatKind[];
  shard?: Shard;
  concurrency?: number;
  signal?: AbortSignal;
  /** Receives what should be said before the scan ends. */
  onWarning?: (note: Note) => void;
  /** Called after each file. */
  onProgress?: () => void;
}

/** What is read of each file. */
export type ScanRead = PeekRequest & { query: ScanQuery };

/** A request with its defaults filled in. */
export interface ScanPlan {
  options: ScanRequest & RowOptions & {
    concurrency: number;
    /** Set where the user named no format, so that a glob gives all its matches. */
    takesAnyMatch: boolean;
  };
  read: ScanRead;
  /** The keywords and common fields that are shown, tested or sorted by. */
  wanted: string[];
}

/** The plan for a request. */
export function planOf(request: ScanRequest): ScanPlan {
  const { conditions, circle, extent, sort } = request;
  const takesAll = request.isTally && !request.keywords?.length;
  const adds = takesAll ? "everything" : request.summarises ? "summary" : undefined;
  const [hdu, hdus] = request.hdu && "names" in request.hdu
    ? [undefined, request.hdu]
    : [request.hdu, undefined];
  const used = comparisonsOf(conditions).map(({ keyword }) => keyword).concat(sort ?? []);
  const ofExtent = extent ? fieldsTestedBy(extent) : [];
  const tested = request.showsTested || !request.keywords ? [...used, ...ofExtent] : [];
  const keywords = takesAll ? [] : [...new Set([...request.keywords ?? [], ...tested])];
  const wanted = [...new Set([...keywords, ...used, ...ofExtent])];
  // A file that lacks a place or a time gets a note of its own, with the reason.
  const notes = new ScanNotes(wanted.filter((name) => !ofExtent.includes(name)), conditions);
  const own = wanted.filter((keyword) => !fieldNamed(keyword));
  const isPlain = !request.hdu && !circle;
  const query = {
    keywords: adds === "everything" ? [...own, "*"] : own,
    fields: wanted.map(fieldNamed).filter(isHeaderField),
    hdus,
    summary: adds !== undefined,
    sky: circle !== undefined,
    filter: filterOf(conditions, () => isPlain && notes.keywords.hasUnseen),
  };
  const concurrency = concurrencyFor(request);
  return {
    options: {
      ...request,
      formats: request.formats ?? (extent && formatsNamed("all")),
      takesAnyMatch: !request.formats,
      keywords,
      adds,
      concurrency,
      isByHdu: hdus !== undefined,
      notes,
    },
    read: { hdu, keywords: [], query, isExactKey: true },
    wanted,
  };
}

/** Whether a row shows nothing of its file, and no condition tests it. */
export function needsNoHeader({ wanted, options }: ScanPlan): boolean {
  return wanted.length === 0 && !options.adds;
}

/** Where every file is a row, no more are read at once than the limit has room for. */
function concurrencyFor(request: ScanRequest): number {
  const { concurrency = DEFAULT_CONCURRENCY, limit = Infinity, conditions, circle } = request;
  const readsAll = conditions.length > 0 || circle || request.extent ||
    request.sort !== undefined || request.reverse;
  return readsAll ? concurrency : Math.min(concurrency, limit);
}
