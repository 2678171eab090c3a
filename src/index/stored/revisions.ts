/**
 * Tells what an index holds from what this release would have put there. Saved headers of an earlier
 * version are upgraded as they are read, and what was derived from them by other rules is not used.
 * @module
 */
import {
  type HeaderChange,
  headerChangesOf,
  type HeaderGap,
  unstatedHeaderVersion,
} from "../../formats/header_history.ts";
import type { FormatKind } from "../../formats/kind.ts";
import { ALL_FORMATS, FORMATS } from "../../formats/mod.ts";
import type { CommonField } from "../../scan/values/fields.ts";
import { type SavedFile, type Summary, TIME_BOUNDS } from "./layout.ts";

/**
 * The revision of all that an index derives from the saved headers. Raise one whenever the same headers
 * would give something else, as they do once a common field knows one more keyword.
 */
export const REVISIONS = {
  /** Which files are sound, and their summaries' keywords, omissions and caveats. */
  "facts": 2,
  /** The circles around the files, and what is said of a file that a position misses. */
  "sky": 2,
  /** The columns of the files' own keywords. */
  "keywords": 2,
  [TIME_BOUNDS]: 3,
  "@format": 1,
  "@size": 1,
  "@modified": 1,
  "@telescope": 2,
  "@instrument": 2,
  "@detector": 1,
  "@target": 2,
  "@filter": 2,
  "@exposure": 2,
  "@start": 3,
  "@end": 3,
  "@ra": 2,
  "@dec": 2,
  "@bbox": 2,
  "@rows": 1,
  "@names": 1,
} satisfies Record<
  `@${Exclude<CommonField, "name">}` | "facts" | "sky" | "keywords" | typeof TIME_BOUNDS,
  number
>;

/** Something that an index derives. */
export type Derived = keyof typeof REVISIONS;

/** What a summary says of versions. */
export type Versions = Pick<Summary, "header_versions" | "revisions">;

/** The versions that this release writes. */
export function currentVersions(): Versions {
  const versions = FORMATS.map(({ name }) => [name, headerVersionOf(name)]);
  return { header_versions: Object.fromEntries(versions), revisions: REVISIONS };
}

/** The versions in an index from before they were stated. It may lack a column altogether. */
export function unstatedVersions(indexVersion: number): Versions {
  const versions = FORMATS.map(({ name }) => [name, unstatedHeaderVersion(name, indexVersion)]);
  const revisions = Object.keys(REVISIONS).map((name) => [name, 1]);
  return {
    header_versions: Object.fromEntries(versions),
    revisions: Object.fromEntries(revisions),
  };
}

/** Whether an index has headers that only a later release can read. */
export function hasNewerHeaders({ header_versions }: Versions): boolean {
  return FORMATS.some(({ name }) => (header_versions[name] ?? 1) > headerVersionOf(name));
}

/** Whether this release would derive something as the index has it. */
export function isCurrent({ revisions }: Versions, name: Derived): boolean {
  return revisions[name] === REVISIONS[name];
}

/** What an index's headers of one format lack, which only reading their files again can give. */
export function gapsIn(versions: Versions, format: string): HeaderGap[] {
  return changesSince(versions, format).flatMap(({ gap }) => gap ?? []);
}

/** The formats that an index of all formats lacks, since the release that made it did not read them. */
export function formatsAddedSince({ has_named_formats, formats }: Summary): FormatKind[] {
  // An index from before surveys were known has their tiles in their place.
  const isLacking = ({ name, folder }: FormatKind) => !formats.includes(name) && !folder?.survey;
  return has_named_formats ? [] : ALL_FORMATS.filter(isLacking);
}

/** A saved file, with its headers in the shape that this release stores. */
export function upgraded(saved: SavedFile, versions: Versions): SavedFile {
  let { headers } = saved;
  for (const { upgrade } of changesSince(versions, saved.format ?? "")) {
    if (upgrade) headers = headers?.map((header) => upgrade(header));
  }
  return headers === saved.headers ? saved : { ...saved, headers };
}

function changesSince({ header_versions }: Versions, format: string): HeaderChange[] {
  return headerChangesOf(format).slice((header_versions[format] ?? 1) - 1);
}

function headerVersionOf(format: string): number {
  return headerChangesOf(format).length + 1;
}
