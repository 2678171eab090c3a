/**
 * Tells whether a file is still the one that an earlier index read.
 * @module
 */
import { createHash } from "node:crypto";
import { Failure } from "../../base/failure.ts";
import { tagged } from "../../base/tagged_json.ts";
import type { Outcome } from "../../quicklook/result.ts";
import type { Candidate } from "../../scan/select/candidate.ts";
import { headOf, type Store } from "../../store/store.ts";
import type { FileVersion } from "../stored/layout.ts";

const DIGEST_LENGTH = 12;

/**
 * The version of a file that has just been read. A listing's comes first: it is the older, so a file
 * that changed in between is read again by the next update.
 */
export function versionRead(candidate: Candidate, outcome: Outcome): FileVersion {
  const listed = versionListed(candidate);
  if (listed || outcome instanceof Failure) return listed ?? [null, null, null];
  // Only a server's tag is in quotes. A local file's is s3peek's own.
  const etag = outcome.etag?.includes('"') ? outcome.etag.replaceAll('"', "") : null;
  return versionOf(candidate, outcome.size, outcome.modified ?? null, etag);
}

/** A candidate's version now. It asks the store for one that no listing gave, and is undefined if that fails. */
export async function versionNow(
  store: Store,
  candidate: Candidate,
  signal?: AbortSignal,
): Promise<FileVersion | undefined> {
  const listed = versionListed(candidate);
  if (listed) return listed;
  const info = await headOf(store, candidate.location, signal).catch(
    () => {},
  );
  if (!info) return;
  const modified = info.last_modified ? Date.parse(info.last_modified) : null;
  return versionOf(candidate, info.size_bytes, modified, info.etag);
}

/** Whether two versions are known to be the same. */
export function isSameVersion(a: FileVersion, b: FileVersion): boolean {
  const [[size, time, etag, table], [otherSize, otherTime, otherEtag, otherTable]] = [a, b];
  if (size === null || size !== otherSize || table !== otherTable) return false;
  if (etag === null || otherEtag === null) return time !== null && time === otherTime;
  // A listing may give milliseconds, which a reply's header does not.
  return etag === otherEtag && Math.abs((time ?? 0) - (otherTime ?? 0)) < 1000;
}

/** HTML listings round sizes and times, so they cannot show a change. */
function versionListed(candidate: Candidate): FileVersion | undefined {
  const { listed } = candidate;
  if (!listed || (!listed.isFolder && (listed.isTimeRough || listed.size === null))) return;
  return versionOf(candidate, listed.size, listed.modified, listed.etag);
}

function versionOf(
  { inTable }: Candidate,
  size: number | null,
  modified: number | null,
  etag: string | null,
): FileVersion {
  if (!inTable) return [size, modified, etag];
  const digest = createHash("sha256").update(JSON.stringify(tagged(inTable))).digest("base64");
  return [size, modified, etag, digest.slice(0, DIGEST_LENGTH)];
}
