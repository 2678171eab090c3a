/**
 * The time that a file's key gives, for archives that state it nowhere else.
 * @module
 */
import type { Hint } from "../../base/hint.ts";
import { type Part, Unknown } from "../../formats/part.ts";
import { missionTimeIn } from "./missions.ts";
import { AMBIGUOUS, plainTimeIn } from "./plain.ts";
import { type NameTime, spanOf } from "./stamps.ts";

/** The folders that hold a date, from its year down. Each has a name before its number, or none has. */
const UNITS = ["year|yr|yyyy", "month|mon|mm", "day|dd", "hour|hr|hh"].map((names, at) =>
  new RegExp(`^(?:(${names})=)?(${at === 0 ? "(?:18|19|20|21)\\d\\d" : "\\d\\d?"})$`, "i")
);

/** The hint for a file that has no time of its own, though its name has. */
export const TIME_FROM_NAME: Hint = { kind: "take-time-from-name" };

/** The time in the last part of a key that has one, or {@link AMBIGUOUS}. */
export function timeInKey(key: string): NameTime | typeof AMBIGUOUS | undefined {
  const names = key.split("/").filter(Boolean);
  let doubt: typeof AMBIGUOUS | undefined;
  for (let at = names.length - 1; at >= 0; at--) {
    const name = names[at] ?? "";
    if (!/\d{4}/.test(name)) continue;
    const time = missionTimeIn(name) ?? plainTimeIn(name) ?? timeOfFolders(names.slice(at, -1));
    if (typeof time === "object") return time;
    doubt ??= time;
  }
  return doubt;
}

/** The time in a URI's key, where it has just one. */
export function timeInUri(uri: string): NameTime | undefined {
  const time = timeInKey(uri.replace(/^\w+:\/\/[^/]*/, ""));
  return typeof time === "object" ? time : undefined;
}

/** Whether a file's URI has a time in its key. */
export function hasTimeInName(uri: string): boolean {
  return timeInUri(uri) !== undefined;
}

/** Whether a common field is one that a name can give. */
export function isTimeField(name: string | undefined): name is "start" | "end" {
  return name === "start" || name === "end";
}

/** A part with the time of its file's name. Where the name has none, the part keeps its own. */
export function withTimeFromName(part: Part, key: string): Part {
  const time = timeInKey(key);
  if (!time) return part;
  if (typeof time === "string") {
    const unknown = new Unknown(time);
    return {
      ...part,
      field: (name) => part.field(name) ?? (isTimeField(name) ? unknown : undefined),
    };
  }
  return {
    ...part,
    field: (name) => isTimeField(name) ? time[name] : part.field(name),
    caveat: (name) => isTimeField(name) ? undefined : part.caveat?.(name),
    timeBounds: () => time.bounds,
    rivalTimes: undefined,
    unsearched: (wanted) =>
      "field" in wanted && isTimeField(wanted.field) ? undefined : part.unsearched?.(wanted),
  };
}

/** `year=2024/month=3/day=5` or `2024/03/05`. A folder that is only a number needs a month after it. */
function timeOfFolders(folders: string[]): NameTime | undefined {
  const isNamed = folders[0]?.includes("=");
  const numbers: string[] = [];
  // Beside other partitions, the parts of a date need not follow each other.
  const own = isNamed ? folders.filter((name) => UNITS.some((unit) => unit.test(name))) : folders;
  for (const [at, unit] of UNITS.entries()) {
    const [, name, number] = unit.exec(own[at] ?? "") ?? [];
    if (!number || Boolean(name) !== isNamed || own[0] !== folders[0]) break;
    numbers.push(number.padStart(2, "0"));
  }
  // A number after a day is as often a forecast's run as the hour of the data.
  if (isNamed) return spanOf(numbers.join(""));
  return numbers.length > 1 ? spanOf(numbers.slice(0, 3).join("")) : undefined;
}
