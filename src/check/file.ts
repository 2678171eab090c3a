import type { Failure } from "../base/failure.ts";
import { Findings, type Problem } from "../formats/findings.ts";
import type { Candidate } from "../scan/select/candidate.ts";
import type { Digest } from "../store/store.ts";

/** What `check` prints as JSON for each file. */
export interface CheckRecord {
  s3_uri: string;
  /** A file is `unchecked` if it could not be fetched, or if nothing could be checked of it. */
  status: "ok" | "failed" | "unchecked";
  /** The names of the checks that were made. */
  checked: string[];
  problems: Problem[];
  /** What could not be checked, and why. It is left out where there is nothing to say. */
  skipped?: string[];
}

/** A file on its way through a check. */
export class CheckedFile {
  readonly findings = new Findings();
  size: number | null;
  /** Set where there is nothing to read, since it is missing or stands for a table's log. */
  isSettled = false;
  /** Set where only its bytes count, and not its format, as for a chunk of a Zarr store. */
  isOpaque = false;
  /** Set where nobody asked about it, so that it has no record if nothing could be checked. */
  isIncidental = false;
  /** What a manifest gives for it. */
  digests: Digest[] = [];
  /** Why it could not be fetched. */
  failure?: Failure;
  /** Whether its ETag is the MD5 of its bytes, on a store that does not promise such tags. */
  fitsTag?: boolean;

  constructor(readonly candidate: Candidate) {
    this.size = candidate.listed?.size ?? null;
  }

  /** Records that it should be there, and is not. `by` is what says so. */
  markMissing(check: string, by: string): this {
    this.findings.add(check, { kind: "missing", message: `It is missing, though ${by} lists it.` });
    this.isSettled = true;
    return this;
  }

  get record(): CheckRecord {
    const { failure, findings: { checked, problems, skipped } } = this;
    const isUnchecked = failure !== undefined || checked.size === 0;
    return {
      s3_uri: this.candidate.uri,
      status: problems.length > 0 ? "failed" : isUnchecked ? "unchecked" : "ok",
      checked: [...checked],
      problems: [...problems, ...failure ? [{ kind: failure.kind, message: failure.oneLine }] : []],
      ...skipped.size > 0 && { skipped: [...skipped] },
    };
  }
}
