/**
 * What is typed after `F`, and the scan that it stands for.
 * @module
 */
import { Failure } from "../../base/failure.ts";
import { parseCondition } from "../../scan/condition.ts";
import { parseExtent } from "../../scan/extent_query.ts";
import type { ScanRequest } from "../../scan/plan.ts";
import type { Circle } from "../../sky/footprint.ts";
import { parsePosition, parseRadius } from "../../sky/position.ts";

/** A search as it was typed, as a scan's request, and as the arguments of `scan`. */
export interface SearchQuery {
  text: string;
  request: Pick<ScanRequest, "conditions" | "circle" | "extent">;
  flags: [flag: string, value: string][];
}

/** Examples of what can be typed, and what each finds. */
export const SEARCH_FORMS: [example: string, finds: string][] = [
  ["EXPTIME>500 and @filter=F444W", "a condition, with = != < <= > >= ~"],
  ["53.16 -27.78 30s", "a position on the sky, and a radius if you like"],
  ["bbox 14.9 45 15.2 45.3", "a box on Earth: west, south, east, north"],
  ["during 2024-03", "a time. Join any of these with: and"],
];

const OPERATOR = /[<>=~]/;
const EXTENT = /^(bbox|during)\s+([^<>=~]+)$/is;
/** A semicolon with an even number of each kind of quote after it is outside all quotes. */
const SEMICOLON = /;(?=(?:[^'"]|'[^']*'|"[^"]*")*$)/;

/** Reads conditions, a position, a box and a time, joined by `and` or by semicolons. */
export function parseSearch(text: string): SearchQuery {
  const query: SearchQuery = { text, request: { conditions: [] }, flags: [] };
  for (const part of text.split(SEMICOLON)) {
    const condition = part.trim().split(/\s+and\s+/i)
      .filter((piece) => piece && !takePlaceOrTime(query, piece)).join(" and ");
    if (!condition) continue;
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
