/**
 * What is typed after `F`, and the scan that it stands for.
 * @module
 */
import { Failure } from "../../base/failure.ts";
import { isMeantAsCondition } from "../../scan/conditions/mod.ts";
import { parseQuery, type Query } from "../../scan/query/mod.ts";
import { parsePosition, parseRadius } from "../../sky/position.ts";

/** A search as it was typed, as a scan's query, and as the arguments of `scan`. */
export interface SearchQuery {
  text: string;
  request: Query;
  flags: Flags;
}

type Flags = ([flag: string, value: string] | [flag: string])[];

/** Examples of what can be typed, and what each finds. */
export const SEARCH_FORMS: [example: string, finds: string][] = [
  ["EXPTIME>500 and @filter=F444W", "a condition, with = != < <= > >= ~"],
  ["53.16 -27.78 30s", "a position on the sky, and a radius if you like"],
  ["bbox 14.9 45 15.2 45.3", "a box on Earth: west, south, east, north"],
  ["during 2024-03", "a time. Join any of these with: and"],
];

/** The flags that a scan's notes suggest, which can be typed at the end just as they stand there. */
const LAST_FLAG = /(?:^|\s)--(?:(hdu|format)[ =]+(['"]?)([^\s'"]+)\2|time-from-name)\s*$/;
const TIME_FROM_NAME = "--time-from-name";
/** What an error calls an option, where that is not its own name. */
const OPTION_NAMES: Record<string, string> = {
  where: "condition",
  hdu: "--hdu",
  formats: "--format",
};
const EXTENT = /^(bbox|during)\s+([^<>=~]+)$/is;
/** A semicolon with an even number of each kind of quote after it is outside all quotes. */
const SEMICOLON = /;(?=(?:[^'"]|'[^']*'|"[^"]*")*$)/;

/**
 * Reads conditions, a position, a box and a time, joined by `and` or by semicolons. With
 * `takesAllFormats`, the default is every format.
 */
export function parseSearch(text: string, takesAllFormats = false): SearchQuery {
  const flags: Flags = [];
  const last: Flags = [];
  let rest = text;
  for (let found; (found = LAST_FLAG.exec(rest)); rest = rest.slice(0, found.index)) {
    last.unshift(found[1] ? [`--${found[1]}`, found[3] ?? ""] : [TIME_FROM_NAME]);
  }
  if (takesAllFormats && !last.some(([flag]) => flag === "--format")) {
    last.push(["--format", "all"]);
  }
  for (const part of rest.split(SEMICOLON)) {
    const condition = part.trim().split(/\s+and\s+/i)
      .filter((piece) => piece && !takePositionOrExtent(flags, piece)).join(" and ");
    if (!condition) continue;
    if (/(^|\s)--?[a-z]/.test(condition.replace(/'[^']*'|"[^"]*"/g, ""))) {
      const advice =
        "The only flags here are --hdu, --format and --time-from-name, at the end of the line.";
      throw new Failure("usage", "A condition cannot hold a flag", advice);
    }
    if (!isMeantAsCondition(condition)) {
      throw new Failure(
        "usage",
        "This is neither a condition nor a position",
        "Type, for example, EXPTIME>500 or 53.16 -27.78.",
      );
    }
    flags.push(["--where", condition]);
  }
  flags.push(...last);
  return { text, request: queryOf(flags), flags };
}

function queryOf(flags: Flags): Query {
  const all = (wanted: string) =>
    flags.flatMap(([flag, value]) => flag === wanted ? value ?? [] : []);
  const options = Object.fromEntries(flags.map(([flag, value]) => [flag.slice(2), value]));
  const formats = options.format === undefined ? undefined : all("--format");
  return parseQuery(
    {
      ...options,
      where: all("--where"),
      formats,
      timeFromName: flags.some(([flag]) => flag === TIME_FROM_NAME),
    },
    (option) => OPTION_NAMES[option] ?? option,
  );
}

/** Adds a piece to the flags if it is a position, a box or a time. */
function takePositionOrExtent(flags: Flags, piece: string): boolean {
  const [, name, value] = EXTENT.exec(piece) ?? [];
  const own: Flags | undefined = name && value
    ? [[`--${name.toLowerCase()}`, value]]
    : skyIn(piece);
  if (!own) return false;
  if (flags.some(([flag]) => flag === own[0]?.[0])) {
    throw new Failure("usage", `A search takes only one ${name ?? "position"}`);
  }
  flags.push(...own);
  return true;
}

/** A last word such as `30s` is a radius where the words before it are a position. */
function skyIn(piece: string): Flags | undefined {
  const [, start = "", last = ""] = /^(.*\S)\s+(\S+)$/s.exec(piece) ?? [];
  for (const [position, radius] of [[start, last], [piece]] as const) {
    try {
      parsePosition(position, "position");
      if (radius) parseRadius(radius, "radius");
      return radius ? [["--covers", position], ["--radius", radius]] : [["--covers", position]];
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
    }
  }
}
