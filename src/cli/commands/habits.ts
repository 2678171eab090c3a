/**
 * What people type out of habit, from `ls`, `du`, `aws s3`, s5cmd, rclone, `fitsheader` and `ncdump`. It either works, or its
 * error gives the command that does.
 * @module
 */

const OTHER_NAMES = new Map([
  ["presign", "share"],
  ["list", "ls"],
  ["header", "peek"],
  ["schema", "peek"],
  ["search", "scan"],
  ["cutouts", "cutout"],
  ["stamps", "cutout"],
  ["cone", "rows"],
  ["overview", "summary"],
  ["summarise", "summary"],
  ["summarize", "summary"],
  ["verify", "check"],
  ["validate", "check"],
]);

/** Short flags that ask for what these commands always do. */
const IMPLIED = new Map([["ls", "lhHa1"], ["du", "hHc"], ["peek", "h"]]);

const SAME_FLAGS: Record<string, Record<string, string[]>> = {
  ls: {
    "--human-readable": [],
    "--humanize": [],
    "-R": ["-r"],
    "-S": ["--sort", "size", "--reverse"],
    "-t": ["--sort", "date", "--reverse"],
  },
  du: {
    "--human-readable": [],
    "--humanize": [],
    "--recursive": [],
    "-s": ["--depth", "0"],
    "--summarize": ["--depth", "0"],
    "-d": ["--depth"],
    "--max-depth": ["--depth"],
  },
  peek: {
    "--ext": ["--hdu"],
    "--extension": ["--hdu"],
    "--header": [],
    "--schema": [],
    "--var": ["-k"],
    "--variable": ["-k"],
  },
  cat: { "--ext": ["--hdu"], "--extension": ["--hdu"] },
  share: { "--expire": ["--expires"], "--duration": ["--expires"], "-E": ["--expires"] },
  scan: {
    "--ext": ["--hdu"],
    "--extension": ["--hdu"],
    "-r": [],
    "--recursive": [],
    "-w": ["--where"],
  },
  rows: {
    "-n": ["--limit"],
    "--column": ["--keyword"],
    "--ext": ["--hdu"],
    "--extension": ["--hdu"],
    "-r": [],
    "--recursive": [],
  },
  cutout: { "--ext": ["--hdu"], "--extension": ["--hdu"], "-r": [], "--recursive": [] },
  summary: { "-r": [], "--recursive": [] },
  check: { "-r": [], "--recursive": [], "--checksum": ["--data"], "--checksums": ["--data"] },
  index: { "-r": [], "--recursive": [] },
};

const READ_ONLY = "s3peek only reads. To change a bucket, use aws s3.";
const DOWNLOAD = "To download, use s3peek cat LOCATION > FILE, or aws s3 cp.";
const WHERE = "To keep some files, use s3peek scan LOCATION --where 'KEYWORD=VALUE'.";
const GLOB = "To pick by name, use a glob: s3peek ls 's3://bucket/**/*.fits'.";

const ADVICE: [words: string, advice: string][] = [
  ["cp get download sync fetch", DOWNLOAD],
  ["rm mv mb rb put upload delete mkdir", READ_ONLY],
  [
    "head",
    "For the header, use s3peek peek LOCATION. For the first bytes, s3peek cat LOCATION --head 1K.",
  ],
  ["tail", "Use s3peek cat LOCATION --tail 1K."],
  [
    "info show view describe inspect fitsheader fitsinfo ncdump h5dump h5ls gdalinfo dfits imhead",
    "Use s3peek peek LOCATION.",
  ],
  ["grep query filter fitsort --where --filter --query --grep", WHERE],
  ["find --include --exclude --name --pattern", GLOB],
  ["tree", "Use s3peek ls -r LOCATION, or s3peek du LOCATION --depth 3."],
  ["size usage ncdu wc count", "Use s3peek du LOCATION."],
  ["lsd lsl lsf lsjson dir", "Use s3peek ls LOCATION, with -r for all below it or -o json."],
  [
    "s3api",
    "Use s3peek stat for head-object, s3peek ls for list-objects, s3peek cat for get-object.",
  ],
  ["--endpoint --host --s3-endpoint", "Use --endpoint-url."],
  ["url link sign", "Use s3peek share LOCATION."],
  ["open tui ui cd", "Use s3peek browse LOCATION."],
  ["buckets", "Use s3peek ls."],
  [
    "login configure config",
    "s3peek takes its credentials from the AWS CLI: run aws configure or aws sso login.",
  ],
  [
    "--json --csv --yaml --jsonl --table",
    "Use -o, as in s3peek scan LOCATION -o csv or s3peek peek LOCATION -o json.",
  ],
  ["--anon --anonymous --public --unsigned --no-sign", "Use --no-sign-request."],
  ["--limit --max-items -n", "Pipe it into head: s3peek ls LOCATION | head."],
  [
    "--key --keys --keywords --columns --card",
    "Use -k once for each: s3peek peek LOCATION -k FILTER -k EXPTIME.",
  ],
  [
    "--ra --dec --cone --coords --pos --target",
    "Use s3peek scan LOCATION --covers 'RA DEC' --radius 30s.",
  ],
  ["-v --debug", "Use --verbose, or -V for the version."],
];

/** Advice that holds for one command. `LOCATION...` stands for too many locations. */
const OWN_ADVICE: Record<string, typeof ADVICE> = {
  ls: [
    ["--sort", "For the newest first, use s3peek ls LOCATION --sort date --reverse."],
    ["--max-depth --depth", "Use a glob with a * for each level: s3peek ls 's3://bucket/*/*'."],
    ["--dirs-only -d", "For the folders and their sizes, use s3peek du LOCATION."],
    ["LOCATION...", "Quote a glob, and join folders in braces: s3peek ls 's3://bucket/{a,b}/'."],
  ],
  du: [
    ["--sort", "To sort folders by size, run s3peek browse LOCATION, and press D and then o."],
    ["LOCATION...", "Quote a glob, and join folders in braces: s3peek du 's3://bucket/{a,b}/'."],
  ],
  stat: [["LOCATION...", "For many objects, use s3peek ls GLOB -o json."]],
  peek: [
    ["--output", "For a table of keywords, use s3peek scan LOCATION -k KEYWORD -o csv."],
    ["--rows --head -n", "peek shows no rows. For a text table's, use s3peek cat LOCATION | head."],
    ["-v", "For one variable, use -k NAME. To see each request, use --verbose."],
  ],
  scan: [
    ["--count -c", "Use s3peek scan LOCATION --uris | wc -l, or --tally to count by value."],
    [
      "--output",
      "For a file, use s3peek scan LOCATION -o csv > FILE. For Parquet, s3peek index LOCATION > FILE.parquet.",
    ],
    ["-n --max-items", "Use --limit N."],
  ],
  index: [["-o --output", "The index goes to stdout: s3peek index LOCATION > FILE.parquet."]],
  cat: [
    ["-o --output", DOWNLOAD],
    ["-n --lines", "Pipe it into head: s3peek cat LOCATION | head."],
  ],
};

/** The command that a word is another name for, or else the word. */
export function commandNamed(word: string): string {
  return OTHER_NAMES.get(word) ?? word;
}

/** Whether a command has flags of other tools that may be joined, as in `ls -lh`. */
export function takesJoinedFlags(command: string): boolean {
  return IMPLIED.has(command);
}

/** The arguments that one flag stands for: itself, another spelling, or none if it is implied. */
export function meaningOf(command: string, flag: string): string[] {
  if (/^-\w$/.test(flag) && IMPLIED.get(command)?.includes(flag.charAt(1))) return [];
  return SAME_FLAGS[command]?.[flag] ?? [flag];
}

/** What to type in place of a command or a flag that s3peek does not have. */
export function adviceFor(word: string, command = ""): string | undefined {
  return [...OWN_ADVICE[command] ?? [], ...ADVICE]
    .find(([words]) => words.split(" ").includes(word.replace(/=.*/s, "")))?.[1];
}
