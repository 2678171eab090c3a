/**
 * Results under their JSON names. The commands print these, and the library returns them.
 * @module
 */
import type { Failure, FailureKind } from "../base/failure.ts";
import { redact } from "../base/secrets.ts";
import { isoTime } from "../base/units.ts";
import type { Value } from "../base/value.ts";
import { formatByName } from "../formats/mod.ts";
import type { HduName } from "../formats/part.ts";
import type { Omission } from "../formats/result.ts";
import type { FolderUsage, Total, Usage } from "../listing/usage.ts";
import type { HeaderResult } from "../quicklook/result.ts";
import type { ScanRow } from "../scan/rows/row.ts";
import type { KeywordTally } from "../scan/rows/tally.ts";
import type { Cover } from "../sky/footprint.ts";
import type { Target } from "../sky/targets.ts";
import { isBucketList, type Location, uriOf } from "../store/location.ts";
import { type Entry, locationOf, type ObjectInfo } from "../store/store.ts";

/** How a client words what went wrong or was left out. */
export interface Wording {
  failure(failure: Failure): string;
  omission(omission: Omission): string;
}

/** The library's wording, which names no flag and holds no secret. */
export const LIBRARY_WORDING: Wording = {
  failure: ({ oneLine }) => redact(oneLine),
  omission: ({ what }) => what,
};

/** The headers of one object or dataset. */
export interface PeekRecord<Format = string, Header = unknown> {
  format: Format;
  s3_uri: string;
  size_bytes: number | null;
  headers: Header[];
  /** Whether something was left out. `omitted` says what. */
  truncated: boolean;
  /** Why parsing stopped early. `headers` then holds what came before. */
  error: string | null;
  omitted: string[];
  warnings: string[];
}

/** What stands in a list of peeks for an object of which nothing could be read. */
export interface FailedPeekRecord extends PeekRecord<null, never> {
  error_kind: FailureKind;
}

/** An object, a folder or a bucket in a listing. */
export interface EntryRecord {
  key: string;
  s3_uri: string;
  /** `prefix`, the format that its name promises, or `other`. */
  type: string;
  size_bytes: number | null;
  last_modified: string | null;
  storage_class: string | null;
  etag: string | null;
  version_id?: string;
  is_latest?: boolean;
  is_delete_marker?: boolean;
}

/** The total below a folder, and those of its child folders. */
export interface FolderRecord extends Total {
  key: string;
  s3_uri: string;
  children: FolderRecord[];
}

/** The totals below a location, by folder and by storage class. */
export interface UsageRecord extends Omit<FolderRecord, "key"> {
  storage_classes: Map<string, Total>;
}

/** One row of a scan. */
export interface RowRecord {
  s3_uri: string;
  /** Where a pattern picks HDUs, the row's. Null for a file that has none, and for an error. */
  hdu?: HduName | null;
  /** In a search for a list of targets, the row's. Null for a file that could not be read. */
  target?: Target | null;
  values: Map<string, Value>;
  /** In a search by position, the parts of the file that hold it. */
  covers?: Cover[];
  error: string | null;
  /** Set where there is an error. */
  error_kind?: FailureKind;
}

/** The values of one keyword, counted over the files of a scan. */
export type TallyRecord = Omit<KeywordTally, "missingExample">;

/** What a store knows of an object. */
export interface StatRecord extends ObjectInfo {
  s3_uri: string;
}

/** The record of a peek. */
export function peekRecord(uri: string, result: HeaderResult, wording: Wording): PeekRecord {
  const { kind, format, headers, failure, omissions, warnings, caveats = [] } = result;
  return {
    format: kind.name,
    s3_uri: uri,
    size_bytes: result.size,
    headers: headers.map((header) => format.data?.(header) ?? header),
    truncated: omissions.length > 0,
    error: failure && wording.failure(failure),
    omitted: omissions.map(wording.omission),
    warnings: [...warnings, ...caveats],
  };
}

/** The record of a peek that found nothing. */
export function failedPeekRecord(
  uri: string,
  failure: Failure,
  wording: Wording,
): FailedPeekRecord {
  return {
    format: null,
    s3_uri: uri,
    size_bytes: null,
    headers: [],
    truncated: false,
    error: wording.failure(failure),
    error_kind: failure.kind,
    omitted: [],
    warnings: [],
  };
}

/** The record of an entry that a listing of `base` gave. */
export function entryRecord(base: Location, entry: Entry): EntryRecord {
  return {
    key: isBucketList(base) ? entry.key.slice(0, -1) : entry.key,
    s3_uri: uriOf(locationOf(base, entry)),
    type: entry.isFolder ? "prefix" : formatByName(entry.key)?.name ?? "other",
    size_bytes: entry.size,
    last_modified: entry.modified === null ? null : isoTime(entry.modified),
    storage_class: entry.storageClass,
    etag: entry.etag,
    version_id: entry.version?.id,
    is_latest: entry.version?.isLatest,
    is_delete_marker: entry.version?.isDeleteMarker,
  };
}

/** The record of the totals below a location. */
export function usageRecord(location: Location, usage: Usage): UsageRecord {
  const folder = ({ key, children, ...total }: FolderUsage): FolderRecord => ({
    key,
    s3_uri: uriOf({ ...location, key }),
    ...totalRecord(total),
    children: children.map(folder),
  });
  const { children, storage_classes } = usage;
  return {
    s3_uri: uriOf(location),
    ...totalRecord(usage),
    children: children.map(folder),
    storage_classes,
  };
}

function totalRecord({ objects, size_bytes, unsized_objects }: Total): Total {
  return { objects, size_bytes, ...unsized_objects && { unsized_objects } };
}

/** The record of a scan's row. */
export function rowRecord(row: ScanRow, wording: Wording): RowRecord {
  const { uri, hdu, target, values, error } = row;
  const covers = row.covers?.map(({ version: _, ...cover }) => cover);
  const cause = error === null || typeof error === "string" ? error : wording.failure(error);
  // An error that is only a sentence says what the file itself lacks.
  const error_kind = typeof error === "string" ? "corrupt" : error?.kind;
  return { s3_uri: uri, hdu, target, values, covers, error: cause, error_kind };
}

/** The record of a keyword's tally. */
export function tallyRecord({ missingExample: _, bins: __, ...record }: KeywordTally): TallyRecord {
  return record;
}

/** The record of an object's facts. */
export function statRecord(object: Location, info: ObjectInfo): StatRecord {
  return { s3_uri: uriOf(object), ...info };
}
