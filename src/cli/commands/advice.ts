/**
 * The command to give in place of a command or a flag that s3peek does not have, made of the
 * user's own words.
 * @module
 */
import { shellLine, shellWord } from "../../base/shell.ts";
import { type CommandLine, isLocation } from "./corrections.ts";
import { keywordFlags } from "./habits.ts";

/** The parts of a mistaken command line, each ready to stand in a shell's command. */
interface Parts {
  /** The locations, and the global flags that reach them. */
  location: string;
  /** The first location, ending in a slash, with the global flags. `ending` is added to its path. */
  below(ending: string): string;
  /** All but the command and the mistaken flag with its value. */
  rest: string;
  /** The command and {@link rest}. */
  same: string;
  /** The flag's value, or its example where none was given. */
  value: string;
  /** The same before it was quoted. */
  raw: string;
}

interface Advice {
  /** The commands or flags that it answers. `LOCATION...` stands for too many locations. */
  typed: string;
  /** For a flag that takes a value, the one to show where the user gave none. */
  example?: string;
  reason: string;
  /** What follows `s3peek` in the command to try. */
  command?(parts: Parts): string;
}

const keywords = (list: string) => shellLine(keywordFlags(list));
const isCondition = (text: string) => /[<>=~]/.test(text);

const DOWNLOAD = {
  reason: "For a whole folder, use aws s3 cp. cat downloads one object.",
  command: ({ location }: Parts) => `cat ${location} > FILE`,
};
const TO_A_FILE = {
  example: "FILE",
  reason: "The result goes to stdout, and -o only names its format.",
  command: ({ same, raw }: Parts) => {
    const [, format] = /\.(csv|jsonl?|tar)$/.exec(raw) ?? [];
    const file = raw.includes(".") ? shellWord(raw) : "FILE";
    return `${same}${format ? ` -o ${format}` : ""} > ${file}`;
  },
};
const HEADER_TABLE = {
  reason: "scan makes a table of keywords, with a row for each file.",
  command: ({ rest }: Parts) => `scan ${rest}${/(^| )-k /.test(rest) ? "" : " -k KEYWORD"}`,
};
const GROUP_BY = {
  typed: "--group-by --groupby --count-by --unique --distinct",
  example: "KEYWORD",
  reason: "A tally counts the files that have each value.",
};
const NO_SQL = "s3peek does not sort, join or add up rows. Give them to a tool such as DuckDB.";

const COMMAND_ADVICE: Advice[] = [
  { typed: "cp get download sync fetch", ...DOWNLOAD },
  {
    typed: "rm mv mb rb put upload delete mkdir",
    reason: "s3peek only reads. To change a bucket, use aws s3.",
  },
  {
    typed: "tail",
    reason: "cat prints the last bytes.",
    command: ({ location }) => `cat ${location} --tail 1K`,
  },
  {
    typed: "grep query filter",
    reason: "scan finds files by their headers, and rows finds the rows of a table.",
    command: ({ location }) => `scan ${location} --where 'KEYWORD=VALUE'`,
  },
  { typed: "fitsort", ...HEADER_TABLE, command: ({ location }) => `scan ${location} -k KEYWORD` },
  {
    typed: "find",
    reason: "A glob picks by name.",
    command: ({ below }) => `ls ${below("**/*.fits")}`,
  },
  {
    typed: "tree",
    reason: "ls -r lists every object, and du shows the folders.",
    command: ({ location }) => `du ${location} --depth 3`,
  },
  {
    typed: "usage ncdu wc count",
    reason: "du counts objects and bytes, and peek a table's rows.",
    command: ({ location }) => `du ${location}`,
  },
  {
    typed: "lsd lsl lsf lsjson dir",
    reason: "ls takes -r for all below a folder, and -o json.",
    command: ({ location }) => `ls ${location}`,
  },
  {
    typed: "s3api",
    reason:
      "Use s3peek stat for head-object, s3peek ls for list-objects, s3peek cat for get-object.",
  },
  {
    typed: "url link sign signurl sign-url",
    reason: "share makes a link, and --expires says how long it works.",
    command: ({ location }) => `share ${location}`,
  },
  {
    typed: "open view tui ui cd",
    reason: "With no command, a folder opens in the browser and a file shows its header.",
    command: ({ location }) => location,
  },
  { typed: "buckets", reason: "With no location, ls lists them.", command: () => "ls" },
  {
    typed: "login configure config",
    reason: "s3peek takes its credentials from the AWS CLI: run aws configure or aws sso login.",
  },
  {
    typed: "select sql table",
    reason: "rows takes -k for columns and --where for a condition.",
    command: ({ location }) => `rows ${location}`,
  },
  {
    typed: "xmatch crossmatch match",
    reason: "rows matches a list of targets with a catalog.",
    command: ({ location }) => `rows ${location} --targets LIST --radius 1s`,
  },
  {
    typed: "fitscopy imcopy extract thumbnail",
    reason: "cutout takes a part of an image, and cat 'FILE[HDU]' a whole HDU.",
    command: ({ location }) => `cutout ${location} --at 'RA DEC' --size 30s > stamp.fits`,
  },
  {
    typed: "fitsverify fitscheck md5sum sha256sum checksum",
    reason: "check finds damage, and with --data it tests checksums.",
    command: ({ location }) => `check ${location} --data`,
  },
  {
    typed: "stats plot map timeline gaps footprints",
    reason: "summary draws the timeline and the map, and scan -o ds9 writes outlines.",
    command: ({ location }) => `summary ${location}`,
  },
  {
    typed: "diff compare",
    reason: "A tally shows where files differ.",
    command: ({ location }) => `scan ${location} --tally`,
  },
];

const FLAG_ADVICE: Advice[] = [
  {
    typed: "--where --filter --query --grep",
    example: "KEYWORD=VALUE",
    reason: "scan keeps the files that pass a test.",
    command: ({ location, raw }) => `scan ${location} --where ${conditionOf(raw)}`,
  },
  {
    typed: "--include --name --pattern --glob",
    example: "*.fits",
    reason: "A glob picks by name.",
    command: ({ below, raw }) => `ls ${below(`**/${raw}`)}`,
  },
  { typed: "--exclude", reason: "A glob picks by name, and scan takes --where 'not @name~GLOB'." },
  {
    ...GROUP_BY,
    command: ({ location, raw }) => `scan ${location} ${keywords(raw)} --tally`,
  },
  {
    typed: "--endpoint --host --s3-endpoint",
    example: "URL",
    reason: "The flag is --endpoint-url.",
    command: ({ same, value }) => `${same} --endpoint-url ${value}`,
  },
  {
    typed: "--json --csv --yaml --jsonl --table",
    reason: "This command does not print that format. scan and ls print tables as CSV and JSON.",
  },
  {
    typed: "--anon --anonymous --public --unsigned --no-sign",
    reason: "A public bucket needs no flag. --no-sign-request keeps your credentials from it.",
    command: ({ same }) => `${same} --no-sign-request`,
  },
  {
    typed: "--limit --max-items -n --lines",
    example: "10",
    reason: "head keeps the first lines.",
    command: ({ same, value }) => `${same} | head -n ${value}`,
  },
  {
    typed: "--ra --dec --cone --coords --pos --at --covers",
    reason: "A position is one value, and scan, cutout and rows take it.",
    command: ({ location }) => `scan ${location} --covers 'RA DEC' --radius 30s`,
  },
  {
    typed: "--target --object --resolve",
    reason: "s3peek does not look up names. Give --at 'RA DEC', or --targets for a list.",
  },
  {
    typed: "--version",
    example: "ID",
    reason: "Only a table's latest version is read. ls --versions gives the IDs of an object's " +
      "versions, which peek, cat, stat and share take as --version-id.",
    command: ({ location }) => `ls ${location} --versions`,
  },
  {
    typed: "-v --debug",
    reason: "-V prints the version, and --verbose shows each request.",
    command: ({ same }) => `${same} --verbose`,
  },
  { typed: "--out --outfile --output-file --save -O", ...TO_A_FILE },
];

/** For the commands that take `--where`. */
const FILTER: Advice = {
  typed: "--filter --query --grep",
  example: "KEYWORD=VALUE",
  reason: "A test goes after --where.",
  command: ({ same, raw }) => `${same} --where ${conditionOf(raw)}`,
};
const TARGET_LIST: Advice = {
  typed: "--catalog --list --positions --xmatch",
  example: "LIST",
  reason: "A list of positions goes after --targets.",
  command: ({ same, value }) => `${same} --targets ${value}`,
};

/** Advice that holds for one command. */
const OWN_ADVICE: Record<string, Advice[]> = {
  ls: [
    {
      typed: "--sort",
      example: "",
      reason: "This gives the newest first.",
      command: ({ same }) => `${same} --sort date --reverse`,
    },
    {
      typed: "--max-depth --depth",
      reason: "A glob takes a * for each level.",
      command: ({ below }) => `ls ${below("*/*")}`,
    },
    {
      typed: "--dirs-only -d",
      reason: "du shows the folders, with their sizes.",
      command: ({ location }) => `du ${location}`,
    },
    {
      typed: "-L",
      reason: "stat shows all about one object, and JSON has all that a listing knows.",
      command: ({ same }) => `${same} -o json`,
    },
    {
      typed: "LOCATION...",
      reason: "Quote a glob, and join folders in braces: s3peek ls 's3://bucket/{a,b}/'.",
    },
  ],
  du: [
    {
      typed: "--sort",
      reason: "To sort folders by size, press D and then o in the browser.",
      command: ({ location }) => `browse ${location}`,
    },
    {
      typed: "LOCATION...",
      reason: "Quote a glob, and join folders in braces: s3peek du 's3://bucket/{a,b}/'.",
    },
  ],
  stat: [{ typed: "LOCATION...", reason: "For many objects, use s3peek ls GLOB -o json." }],
  peek: [
    { typed: "-t -f --table --fitsort", ...HEADER_TABLE },
    {
      typed: "--output --csv",
      reason: HEADER_TABLE.reason,
      command: ({ location }) => `scan ${location} -k KEYWORD -o csv`,
    },
    {
      typed: "-x",
      example: "0",
      reason: "--hdu picks one HDU, and --all shows every one.",
      command: ({ same, value }) => `${same} ${value === "0" ? "--all" : `--hdu ${value}`}`,
    },
    {
      typed: "--rows --head -n --limit",
      example: "10",
      reason: "peek shows no rows.",
      command: ({ location, value }) => `rows ${location} --limit ${value}`,
    },
    {
      typed: "-v",
      reason: "For one variable, use -k NAME. To see each request, use --verbose.",
    },
  ],
  scan: [
    FILTER,
    TARGET_LIST,
    {
      ...GROUP_BY,
      command: ({ same, raw }) => `${same} ${keywords(raw)} --tally`,
    },
    {
      typed: "--count -c",
      reason: "--tally counts by value, and this counts the files.",
      command: ({ same }) => `${same} --uris | wc -l`,
    },
    {
      typed: "--output",
      ...TO_A_FILE,
      command: (parts) =>
        /parquet$/.test(parts.raw)
          ? `index ${parts.location} > ${parts.raw.includes(".") ? parts.value : "FILE.parquet"}`
          : TO_A_FILE.command(parts),
    },
  ],
  rows: [
    {
      ...FILTER,
      example: "COLUMN>VALUE",
      command: ({ same, value }) => `${same} --where ${value}`,
    },
    TARGET_LIST,
    {
      typed: "--sort --order-by --group-by --join --sql",
      example: "",
      reason: NO_SQL,
      command: ({ same }) => `${same} -o csv > rows.csv`,
    },
    {
      typed: "--count -c",
      reason: "peek gives a table's number of rows. This counts those that rows prints.",
      command: ({ same }) => `${same} --all -o jsonl | wc -l`,
    },
    {
      typed: "--output",
      ...TO_A_FILE,
      command: (parts) =>
        /\.(csv|jsonl?)$/.test(parts.raw)
          ? TO_A_FILE.command(parts)
          : `${parts.same} -o csv > rows.csv`,
    },
    {
      typed: "--ra --dec --cone",
      reason: "A position is one value.",
      command: ({ location }) => `rows ${location} --at 'RA DEC' --radius 5s`,
    },
  ],
  cutout: [
    FILTER,
    TARGET_LIST,
    {
      typed: "--radius --width --box",
      example: "30s",
      reason: "A stamp is a box, and --size is its whole side.",
      command: ({ same, value }) => `${same} --size ${value} > stamps.fits`,
    },
    {
      typed: "--output",
      ...TO_A_FILE,
      command: (parts) =>
        /\.(fits|tar)$/.test(parts.raw) ? TO_A_FILE.command(parts) : `${parts.same} > stamps.fits`,
    },
    {
      typed: "--output-dir --outdir --dir",
      example: "FOLDER",
      reason: "A tar has a folder for each target.",
      command: ({ same, value }) => `${same} -o tar | tar x -C ${value}`,
    },
    {
      typed: "--ra --dec --cone",
      reason: "A position is one value.",
      command: ({ location }) => `cutout ${location} --at 'RA DEC' --size 30s > stamps.fits`,
    },
  ],
  check: [
    FILTER,
    {
      typed: "-c --md5 --sha256 --sums --against",
      example: "SHA256SUMS",
      reason: "--data tests the files' own checksums, and those of a manifest.",
      command: ({ same, value }) => `${same} --data --manifest ${value}`,
    },
    {
      typed: "--schema",
      reason: "--same fails the files that differ from the rest.",
      command: ({ same }) => `${same} --same schema`,
    },
  ],
  summary: [
    FILTER,
    {
      typed: "--sample",
      example: "",
      reason: "A summary reads up to 2,000 headers, or with --all every one.",
      command: ({ same }) => same,
    },
    {
      typed: "--depth",
      example: "2",
      reason: "du gives the size of each folder.",
      command: ({ location, value }) => `du ${location} --depth ${value}`,
    },
  ],
  index: [{ typed: "-o --output", ...TO_A_FILE, example: "FILE.parquet" }],
  cat: [
    {
      typed: "-o --output",
      ...TO_A_FILE,
      command: ({ same, value }) => `${same} > ${value}`,
    },
    {
      typed: "-r",
      example: "0-99",
      reason: "--range picks bytes, and a glob picks several objects.",
      command: ({ same, value }) => `${same} --range ${value}`,
    },
    {
      typed: "-n --lines",
      example: "10",
      reason: "head keeps the first lines.",
      command: ({ same, value }) => `${same.replace(" --head 1K", "")} | head -n ${value}`,
    },
  ],
};

/** To an astronomer, a filter with no comparison in it is a band. */
function conditionOf(text: string): string {
  return shellWord(isCondition(text) ? text : `@filter=${text}`);
}

/** What to type in place of a command or a flag that s3peek does not have, or a flag's bad value. */
export function adviceFor(
  typed: string,
  line: CommandLine,
  globalFlags: string[],
): string | undefined {
  const name = typed.replace(/=.*/s, "");
  const own = line.command && Object.hasOwn(OWN_ADVICE, line.command)
    ? OWN_ADVICE[line.command]
    : undefined;
  const advice = [...own ?? [], ...COMMAND_ADVICE, ...FLAG_ADVICE]
    .find(({ typed }) => typed.split(" ").includes(name));
  if (!advice?.command) return advice?.reason;
  return `${advice.reason} Try: s3peek ${advice.command(partsOf(name, advice, line, globalFlags))}`;
}

function partsOf(
  name: string,
  { example }: Advice,
  line: CommandLine,
  globalFlags: string[],
): Parts {
  const { args, command, operands } = line;
  const at = args.findIndex((word) =>
    word === name || word.startsWith(`${name}=`) || (name === "--output" && word === "-o")
  );
  const [, joined] = /=(.*)/s.exec(args[at] ?? "") ?? [];
  const places = operands.filter((index) => index !== at && isLocation(args[index] ?? ""));
  const next = args[at + 1] ?? "-";
  const isOnlyLocation = places.length === 1 && places[0] === at + 1;
  const isLocationNext = example !== "URL" &&
    (isOnlyLocation || (next.includes("://") && example !== "LIST"));
  const takesNext = example !== undefined && joined === undefined && !isLocationNext &&
    !next.startsWith("-");
  const isMistake = (index: number) => index === at || (takesNext && index === at + 1);
  const paths = places.filter((index) => !isMistake(index)).map((index) => args[index] ?? "");
  // Beside a URI, a path is something else, such as the place to copy to or a file of keys.
  const uris = paths.filter((path) => path.includes("://"));
  const locations = uris.length > 0 ? uris : paths.length > 0 ? paths : ["LOCATION"];
  const commandAt = args.indexOf(command ?? "");
  const rest = shellLine(args.filter((_, index) => index !== commandAt && !isMistake(index)));
  const raw = joined ?? (takesNext ? next : example ?? "");
  return {
    location: shellLine([...locations, ...globalFlags]),
    below: (ending) => shellLine([`${locations[0]?.replace(/\/$/, "")}/${ending}`, ...globalFlags]),
    rest,
    same: [command, rest].filter(Boolean).join(" "),
    value: shellWord(raw),
    raw,
  };
}
