/**
 * Reads and searches the headers of science files on S3, on the web or on disk, without downloading
 * them. It returns what the `s3peek` commands print as JSON. It prints nothing and never exits.
 *
 * ```ts
 * import { connect } from "@s3peek/cli/api";
 *
 * await using client = await connect({ onWarning: (message, _, level) => console.error(level, message) });
 * for await (const row of client.scan("s3://demo-archive/jwst/", { where: ["EXPTIME>500"] })) {
 *   console.log(row.s3_uri, row.values.EXPTIME);
 * }
 * ```
 * @module
 */
export { Failure as S3PeekError, type FailureKind as ErrorKind } from "./base/failure.ts";
export type { Hint, NoteLevel } from "./base/hint.ts";
export { connect } from "./client/client.ts";
export type * from "./client/types.ts";
