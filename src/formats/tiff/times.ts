/**
 * When a TIFF's data were taken. No tag is meant for that, so each archive names an item of its own.
 * @module
 */
import type { Value } from "../../base/value.ts";
import type { EarthExtent } from "../shared/earth_extent.ts";
import { firstOf } from "../shared/observation/cards.ts";
import { intervalOf, timeOfText } from "../shared/observation/times.ts";
import { words } from "../shared/words.ts";

/** Names in upper case with no underscores, in the order that they count in. A `+` joins a date and a time. */
const STARTS = words(
  "STARTDATETIME TIMECOVERAGESTART PRODUCTSTARTTIME SENSINGSTART " +
    "ACQUISITIONSTARTTIME RANGEBEGINNINGDATE+RANGEBEGINNINGTIME STARTTIME STARTDATE " +
    "ACQUISITIONDATETIME SENSINGTIME DATEACQUIRED+SCENECENTERTIME ACQUISITIONDATE+ACQUISITIONTIME " +
    "ACQUISITIONTIME DATETIME",
);
const ENDS = words(
  "ENDDATETIME TIMECOVERAGEEND PRODUCTSTOPTIME SENSINGSTOP SENSINGEND ACQUISITIONSTOPTIME " +
    "ACQUISITIONENDTIME RANGEENDINGDATE+RANGEENDINGTIME ENDTIME STOPTIME ENDDATE",
);
const FROM_DATE_TIME_TAG =
  "the time is that of TIFF's DateTime tag, which may be when the file was written";

/** The time that some metadata state. */
export function timeIn(metadata: Map<string, Value>): Pick<EarthExtent, "time" | "timeCaveat"> {
  const items = new Map(
    [...metadata].flatMap((item) => item[1] instanceof Map ? [...item[1]] : [item])
      .map(([name, value]) => [name.replace(/^NC_GLOBAL#|[-_ ]/g, "").toUpperCase(), value]),
  );
  let unreadable: string | undefined;
  const timeOf = (name: string, last = false) => {
    const [date, clock] = name.split("+").map((part) => items.get(part));
    if (typeof date !== "string") return;
    // Harmonized Landsat Sentinel-2 lists the time of each scene that went into a tile.
    const text = (date.split(";").at(last ? -1 : 0) ?? "").trim()
      .replace(/^(\d{4}):(\d\d):(\d\d)/, "$1-$2-$3");
    const time = (clock && timeOfText(`${text}T${clock}`, "UTC")) || timeOfText(text, "UTC");
    if (typeof time === "string") return time;
    if (/[1-9]/.test(text)) unreadable ??= "its time is not a date in a known form";
  };
  const start = firstOf(STARTS, (name) => timeOf(name));
  const end = firstOf(ENDS, (name) => timeOf(name)) ?? timeOf("SENSINGTIME", true);
  const written = start || end || unreadable ? undefined : timeOf("TIFFTAGDATETIME");
  const interval = intervalOf(start ?? written, end);
  if (typeof interval.start !== "string" || typeof interval.end !== "string") {
    return { time: unreadable };
  }
  return {
    time: { start: interval.start, end: interval.end },
    timeCaveat: written && FROM_DATE_TIME_TAG,
  };
}
