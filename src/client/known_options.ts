/**
 * The options of each call. A caller with no types gets a warning for any other, since a misspelled
 * filter would otherwise give a wrong answer.
 * @module
 */
import type * as Api from "./types.ts";

/** The names of some options. It fails the type check unless it is given every one of them. */
function namesOf<Options>(): <const Names extends (keyof Options & string)[]>(
  ...names: Names & (keyof Options extends Names[number] ? unknown : never)
) => string[] {
  return (...names) => names;
}

const CALL = ["signal", "onWarning"] as const;
const SELECTION = [...CALL, "formats", "shard", "concurrency", "glob"] as const;
const SEARCH = [
  ...SELECTION,
  "index",
  "where",
  "covers",
  "at",
  "targets",
  "during",
  "timeFromName",
  "hdu",
] as const;
const TALLY = [...SEARCH, "keywords", "radius", "bbox", "limit"] as const;

const KNOWN = {
  connect: namesOf<Api.ConnectOptions>()(
    ...CALL,
    "profile",
    "region",
    "endpointUrl",
    "anonymous",
    "requesterPays",
    "env",
  ),
  peek: namesOf<Api.PeekManyOptions>()(
    ...CALL,
    "hdu",
    "keywords",
    "all",
    "maxHdus",
    "compressed",
    "member",
    "format",
    "maxBytes",
    "glob",
  ),
  ls: namesOf<Api.ListOptions>()(
    ...CALL,
    "recursive",
    "versions",
    "glob",
    "sort",
    "reverse",
    "since",
    "until",
    "minSize",
    "maxSize",
  ),
  scan: namesOf<Api.ScanOptions>()(...TALLY, "sort", "reverse"),
  tally: namesOf<Api.TallyOptions>()(...TALLY),
  index: namesOf<Api.IndexOptions>()(...SELECTION, "keywords", "update"),
  cutout: namesOf<Api.CutoutOptions>()(...SEARCH, "size", "with", "output"),
  rows: namesOf<Api.RowsOptions>()(
    ...CALL,
    "keywords",
    "where",
    "covers",
    "at",
    "targets",
    "radius",
    "raColumn",
    "decColumn",
    "limit",
    "all",
    "hdu",
    "glob",
  ),
  check: namesOf<Api.CheckOptions>()(
    ...SELECTION,
    "where",
    "during",
    "timeFromName",
    "data",
    "require",
    "same",
    "manifest",
  ),
  summary: namesOf<Api.SummaryOptions>()(
    ...SELECTION,
    "index",
    "where",
    "during",
    "timeFromName",
    "all",
  ),
  du: namesOf<Api.UsageOptions>()(...CALL, "depth", "glob"),
  stat: namesOf<Api.CallOptions>()(...CALL),
  cat: namesOf<Api.CatOptions>()(...CALL, "hdu", "head", "tail", "range", "glob"),
  share: namesOf<Api.ShareOptions>()(...CALL, "expires"),
  firefly: namesOf<Api.FireflyOptions>()(...CALL, "server", "expires", "title"),
};

/** The name of a call. */
export type CallName = keyof typeof KNOWN;

/** A sentence for each option that a call was given and does not have. */
export function unknownOptions(call: CallName, options: object): string[] {
  const known = KNOWN[call];
  return Object.entries(options)
    .filter(([name, value]) => value !== undefined && !known.includes(name))
    .map(([name]) =>
      `${call} has no option ${name}, so it is ignored. It takes ${known.join(", ")}.`
    );
}

/** The options that a call has, of those that it was given. */
export function knownOptions<Options extends object>(call: CallName, options: Options): Options {
  const given = KNOWN[call].map((name) => [name, options[name as keyof Options]]);
  return Object.fromEntries(given) as Options;
}
