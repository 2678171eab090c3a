import { invalidValue } from "../base/failure.ts";
import { sexagesimalDegrees } from "../base/sexagesimal.ts";
import type { Circle } from "./footprint.ts";
import { galactic } from "./frames.ts";
import { lonLatOf, vectorOf } from "./sphere.ts";

const DECIMAL = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(?:d|deg|°)?$/i;
const PER_DEGREE: [RegExp, number][] = [
  [/^(s|"|″|arcsec|asec)$/i, 3600],
  [/^(m|'|′|arcmin|amin)$/i, 60],
  [/^(d|°|deg)$/i, 1],
];

/** An IAU designation, such as `J033238.4-274648`, with the survey's name before it or not. */
const DESIGNATION = /^(?:[\w-]+ *)?J(\d\d)(\d\d)(\d\d)\.?(\d*) *([-+]\d\d)(\d\d)(\d\d)\.?(\d*)$/i;
const GALACTIC = /^gal(?:actic)?[\s:]+(.*)$/is;
/** What journals and word processors print for a minus. */
const DASHES = /[−‐‑‒–—]/g;

/** Parses a position on the sky. `origin` is what the caller calls it, for the error. */
export function parsePosition(position: string, origin: string): Omit<Circle, "radius"> {
  const text = position.replace(DASHES, "-").trim();
  const galacticPair = GALACTIC.exec(text)?.[1];
  const pair = galacticPair ?? text.replace(DESIGNATION, "$1h$2m$3.$4 $5:$6:$7.$8");
  const [lon = NaN, lat = NaN] = halvesOf(pair).map((half, at) => {
    const decimal = DECIMAL.exec(half)?.[1];
    return decimal ? Number(decimal) : sexagesimalDegrees(half, at === 0 && !galacticPair);
  });
  if (!(Math.abs(lon) <= 360 && Math.abs(lat) <= 90)) {
    const rule = "RA and Dec in quotes, as '53.16 -27.78', '03:32:38.4 -27:46:48' or " +
      "J033238.4-274648, or 'galactic L B'. Names of objects are not looked up";
    throw invalidValue(origin, position, rule);
  }
  if (!galacticPair) return { ra: (lon + 360) % 360, dec: lat };
  const [ra, dec] = lonLatOf(galactic().toIcrs(vectorOf(lon, lat)));
  return { ra, dec };
}

function halvesOf(text: string): string[] {
  if (text.includes(",")) return text.split(",").length === 2 ? text.split(/\s*,\s*/) : [];
  const signed = /^(.*?[^\se])\s*([-+].*)$/i.exec(text);
  if (signed) return signed.slice(1);
  const fields = text.split(/\s+/);
  const half = fields.length / 2;
  return Number.isInteger(half)
    ? [fields.slice(0, half).join(" "), fields.slice(half).join(" ")]
    : [];
}

/** Parses an angle with its unit into degrees. */
export function parseRadius(text: string, origin: string): number {
  const [, amount, unit = ""] = /^(\d+\.?\d*|\.\d+)\s*(\D+)$/.exec(text.trim()) ?? [];
  const degrees = Number(amount) / (PER_DEGREE.find(([name]) => name.test(unit))?.[1] ?? NaN);
  if (degrees <= 180) return degrees;
  throw invalidValue(
    origin,
    text,
    "an angle with its unit, such as 30s, 2m or 0.5d, up to 180d",
  );
}
