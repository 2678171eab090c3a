/**
 * Where on Earth a file's data lie, and when they were taken. A reader works this out, since it may
 * need more bytes or a library, and keeps it in its header as plain data.
 * @module
 */
import { everyText } from "../../base/duration.ts";
import { type Fact, facts, type Section } from "../../base/section.ts";
import type { Value } from "../../base/value.ts";
import type { Box } from "../../earth/box.ts";
import type { Footprint } from "../../earth/footprint.ts";
import type { ReadOptions } from "../options.ts";
import { type Part, type TimeBounds, type TimePair, Unknown } from "../part.ts";
import { matchPaths } from "./paths.ts";

/** The first and last times, as ISO 8601 text in UTC, under their JSON names. */
export interface TimeSpan {
  start: string;
  end: string;
  /** How many times a coordinate has. */
  count?: number;
  /** The ISO 8601 duration between them, such as `PT6H` or `P1M`. Null where it varies. */
  step?: string | null;
  calendar?: string;
}

/** A file's place and time. Text in place of either is why it is unknown, as a clause. */
export interface EarthExtent {
  footprint?: Footprint | string;
  time?: TimeSpan | string;
  timeBounds?: TimeBounds;
  /** Why the place or the time may mislead, as a clause. */
  footprintCaveat?: string;
  timeCaveat?: string;
  /** What other sources in the file give, where they disagree with it. A caveat then says so. */
  rivalFootprints?: Footprint[];
  rivalTimes?: TimePair[];
}

/** The members of an extent that tell of its place. */
export type PlaceFinding = Pick<EarthExtent, "footprint" | "footprintCaveat" | "rivalFootprints">;

/** The members of an extent that tell of its time. */
export type TimeFinding = Pick<EarthExtent, "time" | "timeBounds" | "timeCaveat" | "rivalTimes">;

/** What the JSON of a header says of its extent. Each is left out where it is not known. */
export interface ExtentFields {
  bbox?: Box;
  time?: TimeSpan;
}

/** The keywords for what the JSON of a header says of its extent. A calendar is an attribute anyway. */
const BOX_KEYWORD = /^bbox($|[.[]\d)/;
const TIME_KEYWORD = /^time\.(start|end|count|step)$/;

/** Which of the two a read should work out. A peek wants both, unless keywords narrow it. */
export function extentWanted(
  { query, keywords }: ReadOptions,
): { footprint: boolean; time: boolean } {
  if (!query) return { footprint: keywords.length === 0, time: keywords.length === 0 };
  const { fields } = query;
  return {
    footprint: fields.includes("bbox") || query.keywords.some((name) => BOX_KEYWORD.test(name)),
    time: fields.includes("start") || fields.includes("end") ||
      query.keywords.some((name) => TIME_KEYWORD.test(name)),
  };
}

/** A part with a place and a time. Its own times count only where the extent has none. */
export function withExtent(part: Part, extentOf: () => EarthExtent | undefined): Part {
  let known: EarthExtent | undefined;
  const extent = () => known ??= extentOf() ?? {};
  return {
    ...part,
    footprint() {
      const { footprint } = extent();
      return typeof footprint === "object" ? footprint : undefined;
    },
    lookup(keyword) {
      const own = part.lookup(keyword);
      if (own.length > 0 || !(BOX_KEYWORD.test(keyword) || TIME_KEYWORD.test(keyword))) return own;
      const { bbox, time } = extentFields(extent());
      const tree = new Map<string, Value>([["time", new Map(Object.entries<Value>({ ...time }))]]);
      return matchPaths(bbox ? tree.set("bbox", bbox) : tree, keyword);
    },
    timeBounds: () =>
      extent().timeBounds ?? (typeof extent().time === "object" ? undefined : part.timeBounds?.()),
    rivalFootprints: () => extent().rivalFootprints,
    rivalTimes: () => extent().rivalTimes,
    field(name) {
      if (name !== "bbox" && name !== "start" && name !== "end") return part.field(name);
      const { footprint, time } = extent();
      if (name === "bbox") {
        return typeof footprint === "string" ? new Unknown(footprint) : footprint?.box;
      }
      if (typeof time === "object") return time[name];
      return part.field(name) ?? (time === undefined ? undefined : new Unknown(time));
    },
    caveat: (name) =>
      name === "bbox"
        ? extent().footprintCaveat
        : name === "start" || name === "end"
        ? extent().timeCaveat
        : undefined,
  };
}

/** The fields that a header's JSON gains. */
export function extentFields({ footprint, time }: EarthExtent = {}): ExtentFields {
  return {
    bbox: typeof footprint === "object" ? footprint.box : undefined,
    time: typeof time === "object" ? time : undefined,
  };
}

/** A line for the time and one for the place, where the file tells of them. */
export function extentSections(extent: EarthExtent = {}): Section[] {
  const { footprint, time, footprintCaveat, timeCaveat } = extent;
  const unknown = (label: string, reason: string): Fact[] => [
    { label, text: `unknown, as ${reason}`, tone: "dim" },
  ];
  const doubt = (text?: string): Fact | undefined => text ? { text, tone: "dim" } : undefined;
  return [
    facts(...typeof time === "string" ? unknown("time", time) : timeFacts(time), doubt(timeCaveat)),
    facts(
      ...typeof footprint === "string" ? unknown("place", footprint) : boxFacts(footprint?.box),
      doubt(footprintCaveat),
    ),
  ];
}

/** Degrees for people. Four decimals are about 10 m. */
export function degreesText(degrees: number, decimals = 4): string {
  return String(Number(degrees.toFixed(decimals)));
}

function boxFacts(box?: Box): Fact[] {
  if (!box) return [];
  const [west, south, east, north] = box.map((degrees) => degreesText(degrees));
  const range = (from?: string, to?: string) => from === to ? `${from}` : `${from} to ${to}`;
  const across = box[0] > box[2] ? ", across 180°" : "";
  return [
    { label: "lon", text: range(west, east) + across, tone: "number" },
    { label: "lat", text: range(south, north), tone: "number" },
  ];
}

function timeFacts(time?: TimeSpan): Fact[] {
  if (!time) return [];
  const { start, end, step, calendar = "standard" } = time;
  const areDates = [start, end].every((text) => text.endsWith("T00:00:00Z"));
  const short = (text: string) =>
    areDates ? text.replace(/T.*/, "") : text.replace("T", " ").replace(/(:00)?Z$/, "");
  const steps = step === undefined ? "" : step ? everyText(step) : "uneven steps";
  return [
    {
      label: "time",
      text: start === end ? short(start) : `${short(start)} to ${short(end)}`,
      tone: "string",
    },
    { text: steps },
    {
      text: /standard|gregorian|utc|tai/.test(calendar) ? "" : `${calendar} calendar`,
      tone: "dim",
    },
  ];
}
