/**
 * Turns the core's hints and caps into sentences that name the command line's flags.
 * @module
 */
import type { Failure } from "../../base/failure.ts";
import type { Hint, Note, RetryReason } from "../../base/hint.ts";
import { pathWord, shellWord } from "../../base/shell.ts";
import { counted } from "../../base/units.ts";
import type { Wording } from "../../client/records.ts";
import type { Cap, Omission } from "../../formats/result.ts";

const TRY_ANONYMOUS = "For a public bucket, add --no-sign-request.";
const PICK_OR_ALL = "Use --all for the rest, or -k to pick some.";

const HOW_TO_LIFT: Record<Cap["kind"], string> = {
  "hdus": "Use --all for the rest, or --hdu for one.",
  "columns": PICK_OR_ALL,
  "members": PICK_OR_ALL,
  "arrays": "Use --all for the rest.",
  "pages": "Use --all to count them.",
  "archive-bytes": "Use --all to read on.",
  "compressed-bytes": "Use --all or --hdu to read on.",
  "json-bytes": "Use --max-bytes to read more.",
  "text-sample": "Use --all to read on.",
  "text-bytes": "Raise --max-bytes to read on.",
  "moc-bytes": "Use --all to read it.",
  "checkpoint": "Use --all to count files and rows.",
  "row-counts": "Use --all to read their footers.",
  "footers": "Use --all to read every footer.",
  "file-list": "Use --all to list them.",
  "byte-limit": "Raise it to see more.",
};

const RETRY_PURPOSE: Record<RetryReason, string> = {
  "common-field": "For a name that works in every mission",
  "other-path": "For the other path",
  "near-miss": "To match it",
  "nearest": "For the nearest value",
};

/** What to type next. */
export function hintText(hint: Hint): string {
  switch (hint.kind) {
    case "raise-size-limit":
      return "To raise the limit, give a larger --max-bytes.";
    case "byte-limit-reached":
      return `--max-bytes stopped the read after ${counted(hint.bytes, "byte")}.`;
    case "check-data":
      return "Add --data to read all of each file.";
    case "list-members":
      return "To list the members, run peek without --member.";
    case "choose-member":
      return "peek --member NAME shows a member's header.";
    case "choose-hdu":
      return "To see a header, add --hdu and its number or name. --all shows every header.";
    case "list-folder":
      return `Run s3peek summary ${pathWord(hint.uri)} for an overview. ` +
        `To see inside: s3peek ls ${pathWord(hint.uri)}`;
    case "list-keywords":
      return `To see what one of them has: s3peek peek ${pathWord(hint.uri)}`;
    case "list-buckets":
      return "To list your buckets, run s3peek ls.";
    case "list-versions":
      return `To list the versions: s3peek ls --versions ${wordFor(hint.uri, "LOCATION")}`;
    case "check-restore":
      return `To see how far a restore has got: s3peek stat ${wordFor(hint.uri, "LOCATION")}`;
    case "check-size":
      return `To see its size: s3peek stat ${wordFor(hint.uri, "LOCATION")}`;
    case "peek-header":
      return `For the headers alone: s3peek peek ${wordFor(hint.uri, "LOCATION")} -o cards`;
    case "set-firefly-server":
      return "Name one with --server URL, S3PEEK_FIREFLY_URL, or firefly_url in config.toml.";
    case "name-endpoint":
      return "Check the spelling, or name its store with --endpoint-url.";
    case "check-endpoint":
      return "Check --endpoint-url and --region, and see --verbose.";
    case "check-profile":
      return `Check --profile and --endpoint-url. ${TRY_ANONYMOUS}`;
    case "try-anonymous":
      return TRY_ANONYMOUS;
    case "stop-anonymous":
      return "To sign it, leave out --no-sign-request and the anonymous setting, or use --profile.";
    case "give-credentials":
      return "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or use --profile.";
    case "accept-charges":
      return "If the bucket is requester-pays, add --requester-pays.";
    case "look-in-other-hdu":
      return "To see which HDU has it, use peek -k. To search another HDU, use --hdu or HDU:KEYWORD.";
    case "read-coordinates":
      return "With --all, peek reads the coordinates for the time range and the place.";
    case "make-index":
      return `To make one: s3peek index ${inputWords(hint.uris)} > FILE.parquet`;
    case "update-index":
      return `To finish it: ${updateCommand(hint.uri)}`;
    case "refresh-index":
      return `To update it: ${updateCommand(hint.uri)}`;
    case "choose-output":
      return "For the output, use -o.";
    case "judge-each-hdu":
      return `To search each HDU, use --hdu ${shellWord(hint.pattern)}.`;
    case "use-condition":
      return `${RETRY_PURPOSE[hint.reason]}, use --where ${shellWord(hint.condition)}.`;
    case "use-keyword":
      return `${RETRY_PURPOSE[hint.reason]}, use -k ${shellWord(hint.keyword)}.`;
    case "give-radius":
      return "With --radius, its pointing or its RA and Dec columns would be used instead.";
    case "name-position-columns":
      return "Name them with --ra-column and --dec-column.";
    case "take-time-from-name":
      return "To take the time from the files' names, add --time-from-name.";
    case "name-one-hdu":
      return "If one HDU is enough, --hdu 0 or --hdu 1 stops the download there.";
    case "split-keywords":
      return `For several keywords, use ${
        hint.keywords.map((name) => `-k ${shellWord(name)}`).join(" ")
      }.`;
    case "include-formats":
      return hint.formats.length > 0
        ? `To read them too, use ${hint.formats.map((name) => `--format ${name}`).join(" ")}.`
        : "To read them too, name them with a glob.";
  }
}

function inputWords(uris: string[] = []): string {
  return uris.map((uri) => uri === "-" ? uri : pathWord(uri)).join(" ") || "LOCATION";
}

function updateCommand(index: string | undefined): string {
  return `s3peek index --update ${wordFor(index, "FILE")} > NEW.parquet`;
}

/** A hint that an earlier release saved has no path, and nor has one about what stdout goes to. */
function wordFor(path: string | undefined, placeholder: string): string {
  return path === undefined ? placeholder : pathWord(path);
}

/** A note, followed by its hint. */
export function noteText({ text, hint }: Note): string {
  return hint ? `${text} ${hintText(hint)}`.trim() : text;
}

/** A failure's second line: its cause, and what to try. */
export function causeText({ detail, hint }: Failure): string {
  return noteText({ text: detail, hint });
}

/** All of a failure on one line, for a JSON field or a table's cell. */
export function failureText(failure: Failure): string {
  const cause = causeText(failure);
  return cause ? `${failure.message}. ${cause}` : failure.message;
}

/** What was left out, and the flag that brings it back. */
export function omissionText({ what, cap }: Omission): string {
  if (!cap) return what;
  const cause = cap.kind === "byte-limit" ? hintText({ ...cap, kind: "byte-limit-reached" }) : what;
  return `${cause} ${HOW_TO_LIFT[cap.kind]}`;
}

/** The command line's wording of the messages inside JSON records. */
export const CLI_WORDING: Wording = { failure: failureText, omission: omissionText };
