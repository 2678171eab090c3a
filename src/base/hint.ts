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
      | "set-firefly-server"
      | "name-endpoint"
      | "check-endpoint"
      | "list-buckets"
      | "list-versions"
      | "check-restore"
      | "check-profile"
      | "try-anonymous"
      | "stop-anonymous"
      | "give-credentials"
      | "accept-charges"
      | "look-in-other-hdu";
  }
  | { kind: "byte-limit-reached"; bytes: number }
  | { kind: "list-folder"; uri: string }
  | { kind: "split-keywords"; keywords: string[] }
  | { kind: "include-formats"; formats: string[] };

/** Something that the user should know about a result. */
export interface Note {
  text: string;
  hint?: Hint;
}
