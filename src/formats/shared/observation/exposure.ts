import { Unknown } from "../../part.ts";
import { type Cards, firstOf, settingIn, textOf } from "./cards.ts";

const SECONDS_IN: [unit: RegExp, seconds: number][] = [
  [/^(s|secs?|seconds?)$/i, 1],
  [/^(ms|[mM]secs?|[mM]illisec(ond)?s?)$/, 1e-3],
  [/^([uµ]s|usecs?|microsec(ond)?s?)$/i, 1e-6],
  [/^(ns|nanosec(ond)?s?)$/i, 1e-9],
  [/^(ks|ksecs?|kilosec(ond)?s?)$/i, 1e3],
  [/^(mins?|minutes?)$/i, 60],
  [/^(h|hrs?|hours?)$/i, 3600],
  [/^(d|days?)$/i, 86_400],
  [/^(a|yr|years?)$/i, 31_557_600],
];

const USUAL_ORDER = [
  "EXPTIME",
  "EFFEXPTM",
  "XPOSURE",
  "EXPOSURE",
  "TEXPTIME",
  "LIVETIME",
  "EXP_TIME",
  "EXPOSURE_TIME",
];
/** Where photons are counted, EXPTIME is one frame. */
const COUNTING_ORDER = ["EXPOSURE", "LIVETIME", "XPOSURE", "ONTIME"];
const COUNTING_CARDS = ["LIVETIME", "ONTIME", "DTCOR", "DEADC"];
const X_RAY_MISSION = /^(CHANDRA|AXAF|XMM|SUZAKU|SWIFT|NUSTAR|NICER|XRISM|HITOMI|EROSITA|ASCA)/i;
/** These are in TIMEUNIT. The others are in seconds by custom, whatever the standard's default. */
const IN_TIME_UNIT = new Set(COUNTING_ORDER);
const PLATE_CARDS = ["PLATEID", "PLTLABEL", "EMULSION", "PLTRAH"];
const AMOUNT = /^\+?((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([a-zµ]*)$/i;

/** An amount of time in seconds. Undefined for a unit that is not known. */
export function inSeconds(amount: number, unit: string): number | undefined {
  const factor = SECONDS_IN.find(([name]) => name.test(unit.trim()))?.[1];
  if (factor === undefined) return;
  // Without the rounding, 0.0165 days would be 1425.6000000000001 s.
  return factor === 1 ? amount : Number((amount * factor).toPrecision(14));
}

/** The exposure that a header states, in seconds. */
export function exposureIn(cards: Cards): number | Unknown | undefined {
  const exposureOf = (keyword: string) => secondsIn(cards, keyword);
  if (!countsPhotons(cards)) return firstOf(USUAL_ORDER, exposureOf);
  const whole = firstOf(COUNTING_ORDER, exposureOf);
  if (whole !== undefined) return whole;
  if (!isEventList(cards)) return firstOf(USUAL_ORDER, exposureOf);
  if (cards.get("EXPTIME") !== undefined) return new Unknown("its EXPTIME is that of one frame");
}

function countsPhotons(cards: Cards): boolean {
  return COUNTING_CARDS.some((keyword) => cards.get(keyword) !== undefined) ||
    isEventList(cards) || X_RAY_MISSION.test(settingIn(cards, "TELESCOP"));
}

function isEventList(cards: Cards): boolean {
  return ["EXTNAME", "HDUCLAS1"].some((keyword) => /^EVENTS?$/i.test(textOf(cards, keyword)));
}

function secondsIn(cards: Cards, keyword: string): number | Unknown | undefined {
  const [, amount, ownUnit] = AMOUNT.exec(textOf(cards, keyword)) ?? [];
  if (amount === undefined) return;
  const comment = cards.commentOf(keyword);
  const stated = ownUnit || unitInComment(comment);
  // JWST and SDSS number their exposures with this card.
  if (keyword === "EXPOSURE" && !stated && /\b(number|id|index|sequence)\b/i.test(comment)) return;
  const unit = stated ?? defaultUnit(cards, keyword);
  if (unit === undefined) return new Unknown(`its ${keyword} states no unit`);
  return inSeconds(Number(amount), unit) ??
    new Unknown(`the unit of its ${keyword}, ${unit}, is not a known unit of time`);
}

/** The standard puts a unit in square brackets. Older headers say it in words. */
function unitInComment(comment: string): string | undefined {
  const bracketed = /\[([^\]]+)\]/.exec(comment)?.[1];
  if (bracketed) return bracketed;
  // A word of three letters or fewer, such as `min`, is a unit only where it stands as one.
  const words = comment.matchAll(/(?<=\(\s*)\w+(?=\s*\))|(?<=\bin )\w+$|\b(\w{4,}|sec|ms)\b/gi);
  return words.map(([word]) => word).find((word) => inSeconds(1, word) !== undefined);
}

function defaultUnit(cards: Cards, keyword: string): string | undefined {
  const timeUnit = settingIn(cards, "TIMEUNIT");
  if (timeUnit) {
    return IN_TIME_UNIT.has(keyword) || inSeconds(1, timeUnit) === 1 ? timeUnit : undefined;
  }
  const hasNoCustom = cards.isForeign
    ? keyword.startsWith("EXPOSURE")
    : keyword === "EXPOSURE" && PLATE_CARDS.some((name) => cards.get(name) !== undefined);
  return hasNoCustom ? undefined : "s";
}
