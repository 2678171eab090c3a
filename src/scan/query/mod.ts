/**
 * Turns options into a query. The commands, the library and the browser all come through here.
 * @module
 */
import { Failure, invalidValue } from "../../base/failure.ts";
import { optional, strings } from "../../config/checks.ts";
import { type Check, wholeNumber } from "../../config/settings.ts";
import { parseBox } from "../../earth/parse_box.ts";
import { parseHduChoice } from "../../formats/hdu_selector.ts";
import type { FormatKind } from "../../formats/kind.ts";
import { FORMAT_CHOICES, formatsNamed } from "../../formats/mod.ts";
import type { HduPattern, HduSelector } from "../../formats/options.ts";
import { TargetArea } from "../../sky/area.ts";
import { parsePosition, parseRadius } from "../../sky/position.ts";
import { Targets } from "../../sky/targets.ts";
import type { Clause } from "../conditions/clause.ts";
import { parseCondition } from "../conditions/mod.ts";
import { extentFilter } from "../filters/extent.ts";
import type { Filter } from "../filters/filter.ts";
import { parsePeriod } from "../filters/period.ts";
import { whereFilter } from "../filters/where.ts";
import { parseShard, type Shard } from "../select/shard.ts";

const MAX_CONCURRENCY = 512;

/** A query as it was given. Each value is checked, since a library's caller may have no types. */
export interface QueryOptions {
  keywords?: string[];
  where?: string[];
  covers?: string | string[];
  /** Another name for `covers`. */
  at?: string | string[];
  /** A list that has been read already. */
  targets?: Targets;
  radius?: string;
  bbox?: string | number[];
  during?: string;
  timeFromName?: boolean;
  hdu?: string | number;
  /** Each item may have several names, with commas between. */
  formats?: string[];
  shard?: string;
  concurrency?: string | number;
  sort?: string;
  reverse?: boolean;
  limit?: string | number;
}

/** Which files to take, what to read from each, and which rows to keep. */
export interface Query {
  /** The default is what the filters test and the rows are sorted by. */
  keywords?: string[];
  /** A row must pass all of them. They are tried in this order. */
  filters: Filter[];
  /** The conditions among the filters, so that a note can suggest a change to one. */
  conditions: Clause[];
  /** Set in a search by position. Only the parts that overlap it are judged. */
  area?: TargetArea;
  /** Set where that search is for a list, so that a row is one target in one file. */
  isByTarget?: boolean;
  /** Takes `@start` and `@end` from a file's key, where that has them. */
  timeFromName?: boolean;
  hdu?: HduSelector | HduPattern;
  /** The formats to take from a folder. Unset where the user named none. */
  formats?: FormatKind[];
  shard?: Shard;
  concurrency?: number;
  /** The keyword to sort by. The default is key order. */
  sort?: string;
  reverse?: boolean;
  limit?: number;
}

/** The query that some options ask for. `nameOf` gives what the user calls an option, for an error. */
export function parseQuery(
  options: QueryOptions,
  nameOf: (option: keyof QueryOptions) => string = (option) => option,
): Query {
  const checked = <T>(option: keyof QueryOptions, check: Check<T>) =>
    optional(check, options[option], nameOf(option));
  const parsed = <T>(option: keyof QueryOptions, parse: (text: string, origin: string) => T) =>
    checked(option, (value, origin) => parse(String(value), origin));

  const targets = options.targets ?? new Targets();
  for (const option of ["covers", "at"] as const) {
    for (const text of [options[option] ?? []].flat()) {
      const { ra, dec } = parsePosition(String(text), nameOf(option));
      targets.add(ra, dec);
    }
  }
  const isByTarget = options.targets !== undefined || targets.count > 1;
  // An empty list of positions must not pass for a search with none.
  const isByPosition = (options.targets ?? options.covers ?? options.at) !== undefined;
  if (isByPosition && targets.count === 0) throw new Failure("usage", "There are no targets");
  if (options.radius !== undefined && !isByPosition) {
    const [radius, covers] = [nameOf("radius"), nameOf("covers")];
    const advice = `Give the circle's centre: ${covers} 'RA DEC'.`;
    throw new Failure("usage", `${radius} needs ${covers}`, advice);
  }
  const where = checked("where", strings) ?? [];
  const conditions = where.map((text) => parseCondition(text, nameOf("where")));
  const [box, period] = [parsed("bbox", parseBox), parsed("during", parsePeriod)];
  return {
    keywords: checked("keywords", strings),
    filters: [
      ...conditions.length > 0 ? [whereFilter(conditions)] : [],
      ...box || period ? [extentFilter({ box, period })] : [],
    ],
    conditions,
    area: isByPosition ? new TargetArea(targets, parsed("radius", parseRadius) ?? 0) : undefined,
    isByTarget,
    timeFromName: options.timeFromName,
    hdu: parsed("hdu", parseHduChoice),
    formats: checked("formats", parseFormats),
    shard: parsed("shard", parseShard),
    concurrency: checked("concurrency", wholeNumber(1, MAX_CONCURRENCY)),
    sort: parsed("sort", (text) => text),
    reverse: options.reverse,
    limit: checked("limit", wholeNumber(1)),
  };
}

/** Whether a query may drop some of the files that it takes. */
export function isFiltering({ filters, area }: Query): boolean {
  return filters.length > 0 || area !== undefined;
}

function parseFormats(value: unknown, origin: string): FormatKind[] {
  return strings(value, origin).flatMap((text) => text.split(",")).flatMap((name) => {
    const kinds = formatsNamed(name.trim().toLowerCase());
    if (kinds.length > 0) return kinds;
    const rule = `one of ${FORMAT_CHOICES.join(", ")}`;
    throw invalidValue(origin, name, rule, { kind: "choose-output" });
  });
}
