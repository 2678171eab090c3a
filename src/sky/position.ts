import { invalidValue } from "../base/failure.ts";
import { sexagesimalDegrees } from "../base/sexagesimal.ts";
import type { Circle } from "./footprint.ts";

const DECIMAL = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(?:d|deg|°)?$/i;
const PER_DEGREE: [RegExp, number][] = [
  [/^(s|"|″|arcsec|asec)$/i, 3600],
  [/^(m|'|′|arcmin|amin)$/i, 60],
  [/^(d|°|deg)$/i, 1],
];

/** Parses a position on the sky. `origin` is what the caller calls it, for the error. */
export function parsePosition(position: string, origin: string): Omit<Circle, "radius"> {
  const [ra = NaN, dec = NaN] = halvesOf(position.replaceAll("−", "-").trim()).map((text, at) => {
    const decimal = DECIMAL.exec(text)?.[1];
    return decimal ? Number(decimal) : sexagesimalDegrees(text, at === 0);
  });
  if (!(Math.abs(ra) <= 360 && Math.abs(dec) <= 90)) {
    const rule =
      "RA and Dec in quotes, as '53.16 -27.78' or '03:32:38.4 -27:46:48'. Names are not looked up";
    throw invalidValue(origin, position, rule);
  }
  return { ra: (ra + 360) % 360, dec };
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
