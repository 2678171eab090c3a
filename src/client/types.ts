/**
 * The library's options and results.
 * @module
 */
import type { Hint, NoteLevel } from "../base/hint.ts";
import type { Plain } from "../base/plain.ts";
import type { CheckRecord } from "../check/file.ts";
import type { OutputForm } from "../cutout/output/containers.ts";
import type { HeaderTypes } from "../formats/headers.ts";
import type { SummaryRecord } from "../summary/record.ts";
import type {
  EntryRecord,
  FailedPeekRecord,
  PeekRecord,
  RowRecord,
  StatRecord,
  TallyRecord,
  UsageRecord,
} from "./records.ts";

/** The name of a format that s3peek reads. */
export type FormatName = keyof HeaderTypes;

/** What `peek` prints as JSON. Test `format` to narrow the type of `headers`. */
export type PeekResult = {
  [Name in FormatName]: PeekRecord<Name, Plain<HeaderTypes[Name]>>;
}[FormatName];

/** What stands among the results of several peeks for an object of which nothing could be read. */
export type PeekFailure = FailedPeekRecord;

/** What `ls` prints as JSON for each entry. */
export type ListEntry = EntryRecord;

/** What `scan` prints as JSON for each row. */
export type ScanRow = Plain<RowRecord>;

/** What a scan's tally prints as JSON for each keyword. */
export type TallyEntry = Plain<TallyRecord>;

/** What `check` prints as JSON for each file. */
export type CheckResult = CheckRecord;

/** What `du` prints as JSON. */
export type UsageResult = Plain<UsageRecord>;

/** What `stat` prints as JSON. */
export type StatResult = StatRecord;

/** A link to an object. */
export interface ShareResult {
  url: string;
  /** When it stops working at the latest, in UTC. Null for a public URL, which does not expire. */
  expires_at: string | null;
}

/** Receives every note, with a hint if one would help. The level tells a warning from what is routine. */
export type WarningHandler = (message: string, hint?: Hint, level?: NoteLevel) => void;

/** What every call takes. */
export interface CallOptions {
  /** Stops the call, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Receives the warnings about this call's files, in place of the client's handler. */
  onWarning?: WarningHandler;
}

/** Settings that override the environment and config.toml. */
export interface ConnectOptions extends CallOptions {
  profile?: string;
  region?: string;
  endpointUrl?: string;
  /** Sends no credentials. */
  anonymous?: boolean;
  /** Accepts the charges of a requester-pays bucket. */
  requesterPays?: boolean;
  /** The variables to read settings and keys from, in place of the process's own. */
  env?: Record<string, string>;
}

/** The options of {@link Client.peek}. */
export interface PeekOptions extends CallOptions {
  /** One FITS HDU: `2`, `"SCI"` or `"SCI,2"`. */
  hdu?: number | string;
  /** Patterns for the cards, paths or columns to keep. */
  keywords?: string[];
  /** Lifts the caps on HDUs, columns, arrays and a dataset's files. */
  all?: boolean;
  maxHdus?: number;
  /** Shows a tile-compressed image as the table that stores it. */
  compressed?: boolean;
  /** The member of a zip or tar archive to read. */
  member?: string;
  /** Overrides detection. */
  format?: FormatName;
  /** The most bytes to fetch. */
  maxBytes?: number;
}

/** The options of {@link Client.peek} for several objects. */
export interface PeekManyOptions extends PeekOptions {
  /** Whether `* ? [ ] { }` are wildcards. That is the default only for an array of locations. */
  glob?: boolean;
}

/** The options of {@link Client.cat}. Only one of `hdu`, `head`, `tail` and `range` may be set. */
export interface CatOptions extends CallOptions {
  /** One FITS HDU, which then comes as a valid FITS file: `2`, `"SCI"` or `"SCI,2"`. */
  hdu?: number | string;
  /** Only the first so many bytes, such as `2880` or `"64K"`. */
  head?: number | string;
  /** Only the last so many bytes. */
  tail?: number | string;
  /** Only these bytes, from 0 and with both ends included: `"0-2879"`, or `"2880-"` for the rest. */
  range?: string;
  glob?: boolean;
}

/** The options of {@link Client.ls}. */
export interface ListOptions extends CallOptions {
  recursive?: boolean;
  /** Adds old versions and delete markers. */
  versions?: boolean;
  /** False takes `* ? [ ] { }` as plain characters. */
  glob?: boolean;
  /** Smallest or oldest first. The whole listing is then held before its first entry comes. */
  sort?: "name" | "size" | "date";
  reverse?: boolean;
  /** Keeps the objects modified at or after `"2026-01-31"`, `"2026-01-31T12:00"` in UTC, or `"7d"` ago. */
  since?: string | Date;
  /** Keeps those modified at or before such a time. */
  until?: string | Date;
  /** Keeps the objects of at least so many bytes, such as `2880` or `"500M"`. */
  minSize?: number | string;
  maxSize?: number | string;
}

/** The options of {@link Client.du}. */
export interface UsageOptions extends CallOptions {
  /** The levels of folders to report. The default is 1. */
  depth?: number;
  glob?: boolean;
}

/** Which files a scan or an index takes. */
export interface SelectionOptions extends CallOptions {
  /** The formats to take from a folder. */
  formats?: (FormatName | "all")[];
  /** One share of the files, such as `3/8`. */
  shard?: string;
  /** How many files are read at once. */
  concurrency?: number;
  glob?: boolean;
}

/** The options of {@link Client.index}. */
export interface IndexOptions extends SelectionOptions {
  /** The keywords that get columns of their own. */
  keywords?: string[];
  /** An earlier index, whose unchanged files are not read again. It gives what is not set here. */
  update?: string;
}

/** The options of {@link Client.tally}, which a scan has too. */
export interface TallyOptions extends SelectionOptions {
  /** An index, or a folder of them, to answer from. The locations narrow it, and may be `[]`. */
  index?: string;
  /** Keywords, and common fields such as `@filter`. A scan's default is those that it tests or sorts by. */
  keywords?: string[];
  /** Conditions that must all hold, such as `EXPTIME>500`. */
  where?: string[];
  /** A position on the sky, such as `53.16 -27.78`. With several, a row is one target in one file. */
  covers?: string | string[];
  /** Another name for `covers`. */
  at?: string | string[];
  /** The location of a list of targets, or the targets themselves in ICRS degrees. */
  targets?: string | Iterable<{ name?: string | number | bigint; ra: number; dec: number }>;
  /** With `covers` or `targets`, an angle such as `2m`. */
  radius?: string;
  /** West, south, east and north on Earth in degrees, or a longitude and a latitude. */
  bbox?: string | number[];
  /** A date such as `2024-03`, or two such as `2024-03-01/2024-06`. Either of two may be `..`. */
  during?: string;
  /** Takes `@start` and `@end` from each key that has a time. Files that this rules out are not read. */
  timeFromName?: boolean;
  /** One FITS HDU, or a pattern such as `"SCI,*"`, for which each HDU is judged. */
  hdu?: number | string;
  /** Stops after this many rows. */
  limit?: number;
}

/** The options of {@link Client.scan}. */
export interface ScanOptions extends TallyOptions {
  /** The keyword to order the rows by. The default is key order. */
  sort?: string;
  reverse?: boolean;
}

/** The options of {@link Client.cutout}. */
export interface CutoutOptions
  extends Omit<TallyOptions, "keywords" | "radius" | "bbox" | "limit"> {
  /** The side of a square, or `WIDTH,HEIGHT`: an angle such as `30s`, or pixels such as `64px`. */
  size?: string;
  /** The companions whose same pixels are added, such as `["ERR", "DQ"]`. */
  with?: string | string[];
  /** `fits`, the default, is one FITS file. `tar` has one for each target and source. */
  output?: OutputForm;
}

/** The options of {@link Client.rows}. `keywords` are the columns to give, and `where` tests each row. */
export interface RowsOptions extends
  CallOptions,
  Pick<
    TallyOptions,
    "keywords" | "where" | "covers" | "at" | "targets" | "radius" | "limit" | "hdu" | "glob"
  > {
  /** Gives every row. With none of this, `limit`, `where` and a position, the limit is 10. */
  all?: boolean;
  /** The column of RA, where it is not found by its name or its UCD. */
  raColumn?: string;
  /** The same for Dec. */
  decColumn?: string;
}

/** The options of {@link Client.check}. */
export interface CheckOptions
  extends SelectionOptions, Pick<TallyOptions, "where" | "during" | "timeFromName"> {
  /** Reads every byte, and tests the checksums. */
  data?: boolean;
  /** Conditions that every file must meet, such as `@rows>0`. */
  require?: string | string[];
  /** Keywords that must be the same in every file, or `schema`. */
  same?: string | string[];
  /** The location of a list of the folder's files, which may have their MD5 or SHA digests. */
  manifest?: string;
}

/** The options of {@link Client.summary}. */
export interface SummaryOptions
  extends SelectionOptions, Pick<TallyOptions, "index" | "where" | "during" | "timeFromName"> {
  /** Reads every header, and not a sample of 2,000. */
  all?: boolean;
}

/** What {@link Client.summary} gives. */
export type SummaryResult = Plain<SummaryRecord>;

/** A value in a table. An integer that a number cannot hold is a bigint. Decimals and times are text. */
export type TableValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | TableValue[]
  | { [field: string]: TableValue };

/** A row of a table, by its columns' names. */
export type TableRow = Record<string, TableValue>;

/** The options of {@link Client.share}. */
export interface ShareOptions extends CallOptions {
  /** `30m`, `6h` or `1d`, up to `7d`. */
  expires?: string;
}

/** The options of {@link Client.firefly}. */
export interface FireflyOptions extends CallOptions {
  /** The Firefly server, which will be given a link to the object. The default is the one that is set. */
  server?: string;
  /** How long that link works. The default is `1h`. */
  expires?: string;
  /** The title in the viewer. The default is the object's name. */
  title?: string;
}

/** Reads objects and folders. A location is an `s3://` or `gs://` URI, a path or a URL. */
export interface Client extends AsyncDisposable {
  /** The headers of each of several objects. One that fails does not stop the others. */
  peek(locations: string[], options?: PeekManyOptions): Promise<(PeekResult | PeekFailure)[]>;
  /** The same for the matches of a glob. */
  peek(
    glob: string,
    options: PeekManyOptions & { glob: true },
  ): Promise<(PeekResult | PeekFailure)[]>;
  /** The headers of an object, a dataset or a Zarr store. */
  peek(location: string, options?: PeekOptions): Promise<PeekResult>;
  /** The entries of a folder, the matches of a glob, or, with no location, the buckets. */
  ls(location?: string, options?: ListOptions): AsyncGenerator<ListEntry, void>;
  /** Another name for {@link ls}. */
  list(location?: string, options?: ListOptions): AsyncGenerator<ListEntry, void>;
  /** A row for each file that matches, and for each that could not be read. */
  scan(locations: string | string[], options?: ScanOptions): AsyncGenerator<ScanRow, void>;
  /** The values of each keyword, counted. With no keywords, those that are not the same in every file. */
  tally(locations: string | string[], options?: TallyOptions): Promise<TallyEntry[]>;
  /**
   * The bytes of an index of these files, which is one Parquet file. If it is stopped or a listing
   * fails, it gives the end of a partial index before it throws.
   */
  index(locations: string | string[], options?: IndexOptions): AsyncGenerator<Uint8Array, void>;
  /**
   * The bytes of a FITS file or a tar of stamps. A location may end in an HDU and a section. If a file fails
   * or the call is stopped, it gives the end of a valid output before it throws.
   */
  cutout(locations: string | string[], options?: CutoutOptions): AsyncGenerator<Uint8Array, void>;
  /**
   * The rows of Parquet files, datasets, catalogs and FITS tables. With a position, each gains
   * `separation_arcsec`, and with several, `target`. If a file fails, it throws after the others' rows.
   */
  rows(locations: string | string[], options?: RowsOptions): AsyncGenerator<TableRow, void>;
  /**
   * Whether each file is whole, and is what was expected. A file that fails or cannot be fetched is a result,
   * so it throws only where there is nothing to check or a folder cannot be listed.
   */
  check(locations: string | string[], options?: CheckOptions): AsyncGenerator<CheckResult, void>;
  /** What is in some locations: formats, datasets, instruments, times with their gaps, and places. */
  summary(locations: string | string[], options?: SummaryOptions): Promise<SummaryResult>;
  /** The total size below a location. */
  du(location: string, options?: UsageOptions): Promise<UsageResult>;
  /** An object's size, dates, class, encryption, metadata and tags. */
  stat(location: string, options?: CallOptions): Promise<StatResult>;
  /** The bytes of objects one after another, or of one HDU of one object, in chunks. */
  cat(locations: string | string[], options?: CatOptions): AsyncGenerator<Uint8Array, void>;
  /** A pre-signed link to an object. */
  share(location: string, options?: ShareOptions): Promise<ShareResult>;
  /** A link that opens an object in a Firefly viewer. It expires when the link inside it does. */
  firefly(location: string, options?: FireflyOptions): Promise<ShareResult>;
  /** Stops the calls that are running, and releases the connections and workers. */
  close(): Promise<void>;
}
