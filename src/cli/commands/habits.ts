/**
 * What people type out of habit, from `ls`, `du`, `aws s3`, gsutil, s5cmd, rclone, `fitsheader` and `ncdump`, and which has only
 * one meaning here, so that it is run. advice.ts answers the rest.
 * @module
 */
import { formatByName } from "../../formats/mod.ts";
import { keywordsIn } from "../keyword_list.ts";

const OTHER_NAMES = byWord({
  peek: "header schema info show describe inspect fitsheader fitsinfo dfits imhead ncdump h5dump " +
    "h5ls gdalinfo",
  share: "presign",
  ls: "list",
  du: "size",
  scan: "search",
  cutout: "cutouts stamp stamps cut crop",
  rows: "cone",
  summary: "overview summarise summarize coverage",
  check: "verify validate fsck",
});

/** Short flags that ask for what these commands always do. */
const IMPLIED = new Map([["ls", "lhHa1"], ["du", "hHc"], ["peek", "h"]]);

const RECURSIVE = { "": "-r -R --recursive" };
const HDU = { "--hdu": "--ext --extension" };
const POSITION = { "--at": "--pos --position --coord --coords" };
const SELECTION = { "--keyword": "--select --columns --cols --fields --keywords --keys" };

/** For each command, what to run and the flags that mean it. Nothing is run for a flag that is implied. */
const SAME_FLAGS = new Map(
  Object.entries<Record<string, string>>({
    ls: {
      "": "--human-readable --humanize",
      "-r": "-R",
      "--sort size --reverse": "-S",
      "--sort date --reverse": "-t",
    },
    du: {
      "": "--human-readable --humanize --recursive",
      "--depth 0": "-s --summarize",
      "--depth": "-d --max-depth",
    },
    peek: { ...HDU, ...SELECTION, "": "--header --schema", "-k": "--var --variable --key --card" },
    cat: { ...HDU, "--head": "-c --bytes" },
    share: { "--expires": "--expire --duration -E" },
    scan: { ...HDU, ...POSITION, ...SELECTION, ...RECURSIVE, "--where": "-w", "--limit": "-n" },
    rows: {
      ...HDU,
      ...POSITION,
      ...SELECTION,
      ...RECURSIVE,
      "--limit": "-n --head --lines --rows --top",
      "-k": "--column",
      "--where": "-w",
    },
    cutout: { ...HDU, ...POSITION, ...RECURSIVE, "--where": "-w", "--size": "--fov" },
    summary: { "": `${RECURSIVE[""]} --map --plot --timeline`, "--all": "--gaps", "--where": "-w" },
    check: { ...RECURSIVE, "--data": "--checksum --checksums --deep --full" },
    index: { ...SELECTION, ...RECURSIVE },
  }).map(([command, flags]) => [command, byWord(flags)]),
);

/** Turns lists of words, each under its meaning, into a meaning for each word. */
function byWord(lists: Record<string, string>): Map<string, string> {
  return new Map(
    Object.entries(lists).flatMap(([meaning, words]) =>
      words.split(" ").map((word) => [word, meaning] as const)
    ),
  );
}

/** The command that a word is another name for, or else the word. */
export function commandNamed(word: string): string {
  return OTHER_NAMES.get(word) ?? word;
}

/** The command and flags for `head`: a table's first rows, a text's first bytes, or else the header. */
export function headOf(location: string, args: string[]): string[] {
  const format = formatByName(location.replace(/\/$/, ""));
  const has = (flag: RegExp) => args.some((word) => flag.test(word));
  if (has(/^(-c|--bytes)/)) return ["cat"];
  const isTable = format
    ? format.hasRows && (!format.hasImages || has(/^(-n|--lines)/))
    : location.endsWith("/");
  if (isTable) return ["rows"];
  // A compressed table's name ends in another extension, and its bytes are no text.
  const isText = !format ||
    format.isTextTable && format.names.extensions?.some((ending) => location.endsWith(ending));
  return isText && location ? ["cat", "--head", "1K"] : ["peek"];
}

/** Whether a command has flags of other tools that may be joined, as in `ls -lh`. */
export function takesJoinedFlags(command: string): boolean {
  return IMPLIED.has(command);
}

/** The arguments that one flag stands for: itself, another spelling, or none if it is implied. */
export function meaningOf(command: string, flag: string): string[] {
  if (/^-\w$/.test(flag) && IMPLIED.get(command)?.includes(flag.charAt(1))) return [];
  return SAME_FLAGS.get(command)?.get(flag)?.split(" ").filter(Boolean) ?? [flag];
}

/** Whether a flag of another tool takes a list of keywords, as `--select ra,dec` does. */
export function takesKeywordList(command: string, flag: string): boolean {
  return SAME_FLAGS.get(command)?.get(flag) === "--keyword";
}

/** A `-k` for each keyword of a list. */
export function keywordFlags(list: string): string[] {
  return keywordsIn(list).flatMap((keyword) => ["-k", keyword]);
}
