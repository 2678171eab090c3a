/**
 * What would help, as data. The core knows nothing of flags, so each client words these for its
 * own users.
 * @module
 */

/** A next step that a failure or a note suggests. */
export type Hint =
  | {
    kind:
      /** A larger `maxBytes` raises the size limit that was passed. */
      | "raise-size-limit"
      | "list-members"
      | "choose-member"
      | "choose-hdu"
      | "set-firefly-server"
      | "name-endpoint"
      | "check-endpoint"
      | "list-buckets"
      | "check-profile"
      | "try-anonymous"
      | "stop-anonymous"
      | "give-credentials"
      | "accept-charges"
      | "look-in-other-hdu"
      /** A plain peek found the coordinates too costly to read. */
      | "read-coordinates"
      /** A scan's formats are those of the files, and not that of the output. */
      | "choose-output"
      /** With a radius, a pointing or a table's bounds would be judged. */
      | "give-radius"
      /** A table's RA and Dec were not found by their names, but can be named. */
      | "name-position-columns"
      /** The files have no time of their own, but their names do. */
      | "take-time-from-name"
      /** A check of the data would test what the headers cannot. */
      | "check-data"
      /** With one HDU named, a compressed file would be read only that far. */
      | "name-one-hdu";
  }
  /** `uris` are the locations that were to be searched, if any were given. */
  | { kind: "make-index"; uris?: string[] }
  /** An update would finish a partial index, or bring an earlier release's up to date. */
  | { kind: "update-index" | "refresh-index"; uri?: string }
  | { kind: "list-versions" | "check-restore" | "check-size"; uri?: string }
  /** For a header alone, a peek serves better than some of the bytes of an HDU. */
  | { kind: "peek-header"; uri?: string }
  | { kind: "byte-limit-reached"; bytes: number }
  | { kind: "list-folder"; uri: string }
  /** A peek at this file shows the keywords that it does have. */
  | { kind: "list-keywords"; uri: string }
  | { kind: "split-keywords"; keywords: string[] }
  | { kind: "include-formats"; formats: string[] }
  | { kind: "judge-each-hdu"; pattern: string }
  | { kind: "use-condition"; condition: string; reason: RetryReason }
  | { kind: "use-keyword"; keyword: string; reason: RetryReason };

/** Why another keyword or condition is suggested. */
export type RetryReason = "common-field" | "other-path" | "near-miss" | "nearest";

/** Something that the user should know about a result. */
export interface Note {
  text: string;
  hint?: Hint;
  /** The default is a warning. */
  level?: NoteLevel;
}

/**
 * A warning means that the answer may be wrong or incomplete, and that the user can do something about
 * it. Info is routine.
 */
export type NoteLevel = "warning" | "info";
