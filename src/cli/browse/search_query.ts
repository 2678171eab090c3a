/**
 * What is typed after `F`, and the scan that it stands for.
 * @module
 */
import { Failure } from "../../base/failure.ts";
import { parseHduChoice } from "../../formats/fits/selector.ts";
import { parseCondition } from "../../scan/condition.ts";
import { parseExtent } from "../../scan/extent_query.ts";
import type { ScanRequest } from "../../scan/plan.ts";
import type { Circle } from "../../sky/footprint.ts";
import { parsePosition, parseRadius } from "../../sky/position.ts";
import { parseFormats } from "../format_names.ts";

/** A search as it was typed, as a scan's request, and as the arguments of `scan`. */
export interface SearchQuery {
  text: string;
  request: Pick<ScanRequest, "conditions" | "circle" | "extent" | "hdu" | "formats">;
  flags: [flag: string, value: string][];
}

/** Examples of what can be typed, and what each finds. */
export const SEARCH_FORMS: [example: string, finds: string][] = [
  ["EXPTIME>500 and @filter=F444W", "a condition, with = != < <= > >= ~"],
  ["53.16 -27.78 30s", "a position on the sky, and a radius if you like"],
  ["bbox 14.9 45 15.2 45.3", "a box on Earth: west, south, east, north"],
  ["during 2024-03", "a time. Join any of these with: and"],
];

/** The flags that a scan's notes suggest, which can be typed at the end just as they stand there. */
const LAST_FLAG = /(?:^|\s)--(hdu|format)[ =]+(['"]?)([^\s'"]+)\2\s*$/;
const OPERATOR = /[<>=~]/;
const EXTENT = /^(bbox|during)\s+([^<>=~]+)$/is;
/** A semicolon with an even number of each kind of quote after it is outside all quotes. */
const SEMICOLON = /;(?=(?:[^'"]|'[^']*'|"[^"]*")*$)/;

/**
 * Reads conditions, a position, a box and a time, joined by `and` or by semicolons. With
 * `takesAllFormats`, the default is every format.
 */
export function parseSearch(text: string, takesAllFormats = false): SearchQuery {
  const query: SearchQuery = { text, request: { conditions: [] }, flags: [] };
  const last: SearchQuery["flags"] = [];
  let rest = text;
  for (let found; (found = LAST_FLAG.exec(rest)); rest = rest.slice(0, found.index)) {
    last.unshift([`--${found[1]}`, found[3] ?? ""]);
  }
  if (takesAllFormats && !last.some(([flag]) => flag === "--format")) {
    last.push(["--format", "all"]);
  }
  for (const [flag, value] of last) {
    if (flag === "--hdu") query.request.hdu = parseHduChoice(value, flag);
    else query.request.formats = [...query.request.formats ?? [], ...parseFormats(value)];
  }
  for (const part of rest.split(SEMICOLON)) {
    const condition = part.trim().split(/\s+and\s+/i)
      .filter((piece) => piece && !takePlaceOrTime(query, piece)).join(" and ");
    if (!condition) continue;
    if (/(^|\s)--?[a-z]/.test(condition.replace(/'[^']*'|"[^"]*"/g, ""))) {
      const advice = "The only flags here are --hdu and --format, at the end of the line.";
      throw new Failure("usage", "A condition cannot hold a flag", advice);
    }
    if (!OPERATOR.test(condition)) {
      throw new Failure(
        "usage",
        "This is neither a condition nor a position",
        "Type, for example, EXPTIME>500 or 53.16 -27.78.",
      );
    }
    query.request.conditions.push(parseCondition(condition, "condition"));
    query.flags.push(["--where", condition]);
  }
  query.flags.push(...last);
  const given = new Map(query.flags);
  query.request.extent = parseExtent(
    { bbox: given.get("--bbox"), during: given.get("--during") },
    "",
  );
  return query;
}

/** Adds a piece to the query if it is a position, a box or a time. */
function takePlaceOrTime({ request, flags }: SearchQuery, piece: string): boolean {
  const [, name, value] = EXTENT.exec(piece) ?? [];
  const sky = name ? undefined : skyIn(piece);
  const own: SearchQuery["flags"] | undefined = name && value
    ? [[`--${name.toLowerCase()}`, value]]
    : sky?.flags;
  if (!own) return false;
  if (flags.some(([flag]) => flag === own[0]?.[0])) {
    throw new Failure("usage", `A search takes only one ${name ?? "position"}`);
  }
  flags.push(...own);
  request.circle ??= sky?.circle;
  return true;
}

/** A last word such as `30s` is a radius where the words before it are a position. */
function skyIn(piece: string): { circle: Circle; flags: SearchQuery["flags"] } | undefined {
  const [, start = "", last = ""] = /^(.*\S)\s+(\S+)$/s.exec(piece) ?? [];
  for (const [position, radius] of [[start, last], [piece]] as const) {
    try {
      const centre = parsePosition(position, "position");
      const circle = { ...centre, radius: radius ? parseRadius(radius, "radius") : 0 };
      const flags: SearchQuery["flags"] = [["--covers", position]];
      return { circle, flags: radius ? [...flags, ["--radius", radius]] : flags };
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
    }
  }
}
