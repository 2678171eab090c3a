/**
 * Works out what a command line that failed was meant to be, so that the error can give that command.
 * @module
 */
import { shellLine } from "../../base/shell.ts";
import { formatByName } from "../../formats/mod.ts";

/** A command line, and which of its words are the command's operands. */
export interface CommandLine {
  args: string[];
  command?: string;
  operands: number[];
}

/** The words that take an operand's place, and a sentence that says why. */
type Fix = { words: string[]; reason: string };

const API_COMMANDS: Record<string, string> = {
  "head-object": "stat",
  "get-object-tagging": "stat",
  "get-object-attributes": "stat",
  "get-object": "cat",
  "list-objects": "ls -r",
  "list-objects-v2": "ls -r",
  "list-object-versions": "ls -r --versions",
  "list-buckets": "ls",
};

/** How GDAL, and a URI that lost a slash, start a location. */
const OTHER_STARTS: [RegExp, string][] = [
  [/^\/vsis3\//, "s3://"],
  [/^\/vsigs\//, "gs://"],
  [/^\/vsicurl\//, ""],
  [/^s3:\/?(?!\/)/i, "s3://"],
  [/^(gs|gcs):\/?(?!\/)/i, "gs://"],
];
const BUCKET = /^(?=.*[a-z])[a-z0-9][a-z0-9.-]+[a-z0-9]$/;
const RCLONE_REMOTE = /^:?[\w -]+:(?!\/\/)\/?(?=[a-z0-9])/;
const KEYWORD = /^(@[a-z]+|[A-Z][A-Z0-9_:*?-]*|[a-z_]+(\.[a-z_*]+){2,})$/;
/** How GDAL names one variable of a file, with or without its driver. */
const GDAL_VARIABLE = /^(?:NETCDF:|HDF5:)?"?(.+?)"?:\/{0,2}([\w/]+)$/;
/** A `**` that shares its name with other text, which then works as `*` does. */
const JOINED_GLOBSTAR = /(?<=^|\/)\*\*(?=[^/*])/;

/** The reason and the command to try, where an operand that `mayBeSlip` is likely one. */
export function correctionOf(
  { args, command, operands }: CommandLine,
  mayBeSlip: (word: string) => boolean = () => true,
): string | undefined {
  const fixes = new Map(operands.map((at, order) => {
    const word = args[at] ?? "";
    return [at, mayBeSlip(word) ? fixOf(word, command, order) : undefined];
  }));
  const reasons = new Set(fixes.values().flatMap((fix) => fix ? [fix.reason] : []));
  const glob = operands.map((at) => args[at] ?? "").find((word) => word.includes("*"));
  if (command === "stat" && glob && mayBeSlip(glob)) {
    return `stat takes no glob. ${tryText(["ls", glob, "-o", "json"])}`;
  }
  if (reasons.size === 0) return;
  const words = args.flatMap((word, at) => fixes.get(at)?.words ?? word);
  return `${[...reasons].join(" ")} ${tryText(words)}`;
}

/** The command for an operation of `aws s3api`, if the line names one. */
export function apiCorrectionOf(args: string[]): string | undefined {
  const command = API_COMMANDS[args.find((word) => Object.hasOwn(API_COMMANDS, word)) ?? ""];
  if (!command) return;
  if (command === "ls") return tryText(["ls"]);
  const words = args.flatMap((word) => /^(--[a-z]+)=(.*)$/s.exec(word)?.slice(1) ?? word);
  const valueOf = (flag: string) =>
    words.includes(flag) ? words[words.indexOf(flag) + 1] : undefined;
  const key = valueOf("--key") ?? valueOf("--prefix") ?? (command.startsWith("ls") ? "" : "KEY");
  const uri = words.find((word) => word.includes("://") && !word.startsWith("http"));
  return tryText([...command.split(" "), uri ?? `s3://${valueOf("--bucket") ?? "BUCKET"}/${key}`]);
}

/** Whether a glob has a `**` that does not cross folders, though it looks as if it would. */
export function hasJoinedGlobstar({ args, operands }: CommandLine): boolean {
  return operands.some((at) => JOINED_GLOBSTAR.test(args[at] ?? ""));
}

function tryText(words: string[]): string {
  return `Try: s3peek ${shellLine(words)}`;
}

function fixOf(word: string, command: string | undefined, order: number): Fix | undefined {
  if (JOINED_GLOBSTAR.test(word)) {
    const reason = "A ** reaches into subfolders only where it stands alone between slashes.";
    return { words: [word.replace(JOINED_GLOBSTAR, "**/*")], reason };
  }
  const [, file = "", variable = ""] = GDAL_VARIABLE.exec(word) ?? [];
  if (command === "peek" && formatByName(file) && !existsHere(word)) {
    return { words: [file, "-k", variable], reason: "A variable needs -k before it." };
  }
  if (word.includes("://") && !word.startsWith("/vsi") || word === "-" || existsHere(word)) return;
  return (order > 0 ? flagFixOf(word, command) : undefined) ?? locationFixOf(word);
}

/** Other tools take these after the files, with no flag. */
function flagFixOf(word: string, command?: string): Fix | undefined {
  const needs = (flag: string, what: string) => ({
    words: [flag, word],
    reason: `${what} needs ${flag} before it.`,
  });
  if (command === "share" && /^\d+[mhd]$/.test(word)) return needs("--expires", "An expiry");
  if (command === "scan" && /^[^/]+[<>=~]/.test(word)) return needs("--where", "A condition");
  if (command === "peek" && /^\d+$/.test(word)) return needs("--hdu", "An HDU");
  const takesKeywords = command === "scan" || command === "peek" || command === "index";
  if (takesKeywords && KEYWORD.test(word) && !formatByName(word)) {
    return needs("-k", "Each keyword");
  }
}

function locationFixOf(word: string): Fix | undefined {
  const [start, scheme = ""] = OTHER_STARTS.find(([pattern]) => pattern.test(word)) ?? [];
  if (start) return { words: [word.replace(start, scheme)], reason: "A location is a plain URI." };
  if (RCLONE_REMOTE.test(word)) {
    return {
      words: [word.replace(RCLONE_REMOTE, "s3://")],
      reason:
        "s3peek does not read rclone's remotes, so name the store with --profile or --endpoint-url.",
    };
  }
  const [first = ""] = word.split("/");
  const isFileName = first === word && /\.[a-z][a-z0-9]{0,7}$/.test(word);
  if (!BUCKET.test(first) || isFileName || existsHere(first)) return;
  return { words: [`s3://${word}`], reason: "If it is in a bucket, it must start with s3://." };
}

/** Whether a word is meant as a location, rather than as a mistyped command or a value. */
export function isLocation(word: string): boolean {
  return /[/.]/.test(word) || existsHere(word);
}

/** Whether the disk has anything of this name. */
export function existsHere(path: string): boolean {
  try {
    return Boolean(Deno.statSync(path));
  } catch {
    return false;
  }
}
