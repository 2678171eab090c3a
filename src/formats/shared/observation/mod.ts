/**
 * What a file says of its observation. A peek's summary and a scan's common fields both come from here.
 * @module
 */
import { facts, type Section } from "../../../base/section.ts";
import { isoTime } from "../../../base/units.ts";
import type { LonLat } from "../../../sky/sphere.ts";
import {
  type FieldValue,
  type HeaderField,
  type Part,
  type TimeBounds,
  Unknown,
} from "../../part.ts";
import { words } from "../words.ts";
import { type Cards, firstOf, textOf } from "./cards.ts";
import { exposureIn } from "./exposure.ts";
import { type Interval, intervalIn } from "./times.ts";

/** What says which observation a file holds. */
export interface Observation extends Interval {
  telescope?: string;
  instrument?: string;
  detector?: string;
  target?: string;
  filter?: string;
  /** In seconds. */
  exposure?: number | Unknown;
}

/** The default table's columns for a format of observations. */
export const OBSERVATION_SUMMARY = [
  "@telescope",
  "@instrument",
  "@target",
  "@filter",
  "@exposure",
  "@start",
];

/** The keywords that name an instrument's wheels. The first set that a header has counts. */
const WHEELS = [
  ["FILTNAM1", "FILTNAM2"],
  ["FILTER", "FILTER1", "FILTER2", "FILTER3", "FILTER01", "FILTER02", "FILTER03", "PUPIL"],
  ["ESO INS FILT1 NAME", "ESO INS FILT2 NAME"],
  ["BAND"],
  ["ESO INS FILT NAME", "FILTNAME", "FILTNAM", "FWA_POS", "GWA_POS", "OPT_ELEM"],
];

/** The keywords that name a grating, a grism or a prism. */
const DISPERSERS = [
  ...words("GRATING GRATNAME GRISM GRISNAME PRISM DISPERSE DISPERSR OPT_ELEM GWA_POS"),
  ...["GRAT", "GRAT1", "GRIS1"].map((wheel) => `ESO INS ${wheel} NAME`),
];
/** A mirror in the grating's place, a slot's number or a logical names no element. */
const NO_DISPERSER = /^(MIR.*|IMAGING|-?\d+|true|false|)$/i;

/** What instruments call a wheel's hole. */
const OPEN_SLOT = /^(CLEAR.*|OPEN.*|EMPTY\d*|NONE|BLANK|FREE|OUT|N\/?A|NULL|UNKNOWN|-+)$/i;

/** The elements that are in the beam, from the positions of an instrument's filter and grating wheels. */
export function elementsInBeam(filters: string[], dispersers: string[]): string {
  const set = [
    ...filters.filter(Boolean),
    ...dispersers.filter((text) => !NO_DISPERSER.test(text) && !OPEN_SLOT.test(text)),
  ];
  // Some instruments give a slot's number beside its name.
  const named = set.filter((text) => !/^-?\d+$/.test(text));
  const inBeam = (named.length > 0 ? named : set).filter((text) => !OPEN_SLOT.test(text));
  const distinct = inBeam.filter((text, at) =>
    !inBeam.slice(0, at).some((other) => other.split(/[\s,;+/]+/).concat(other).includes(text))
  );
  return distinct.join("+") || (named[0] ?? set[0] ?? "");
}

/** The observation, with each field from the first header that has it. */
export function observationIn(headers: Cards[]): Observation {
  const first = (...keywords: string[]) =>
    firstOf(headers, (cards) => firstOf(keywords, (keyword) => textOf(cards, keyword)));
  const positionsOf = (sets: string[][]) =>
    firstOf(headers, (cards) =>
      firstOf(sets, (wheels) => {
        const positions = wheels.map((wheel) => textOf(cards, wheel));
        return positions.some(Boolean) ? positions : undefined;
      })) ?? [];
  return {
    telescope: first("TELESCOP", "OBSERVAT", "TELESCOPE"),
    instrument: first("INSTRUME", "INSTRUMENT"),
    detector: first("DETECTOR", "DETNAM", "DETNAME", "CCDNAME", "CHIPNAME", "ESO DET CHIP NAME"),
    target: first("OBJECT", "TARGNAME", "TARGPROP", "ESO OBS TARG NAME", "TARGET", "SRC_NAME"),
    filter: elementsInBeam(positionsOf(WHEELS), positionsOf([DISPERSERS])) || undefined,
    exposure: firstOf(headers, exposureIn),
    ...intervalIn(headers),
  };
}

/** The common fields that a part has, from a function for each group. Each runs only if it is needed. */
export function fieldsFrom(source: {
  observation(): Observation;
  position(): LonLat | Unknown | undefined;
  rows(): FieldValue;
  names(): FieldValue;
}): Pick<Part, "field" | "timeBounds"> {
  let observation: Observation | undefined;
  let position: LonLat | Unknown | undefined;
  const field = (name: HeaderField): FieldValue => {
    if (name === "bbox") return;
    if (name === "rows" || name === "names") return source[name]();
    if (name !== "ra" && name !== "dec") return (observation ??= source.observation())[name];
    position ??= source.position();
    if (!Array.isArray(position)) return position;
    // Later digits, below 4 microarcseconds, are rounding noise that would spoil a test for equality.
    const [ra, dec] = position.map((degrees) => Number(degrees.toFixed(9)));
    return name === "ra" && ra !== undefined ? ra % 360 : dec;
  };
  return { field, timeBounds: () => boundsOf(observation ??= source.observation()) };
}

/** When the shutter was open, where the header states only one time and a length. */
function boundsOf({ start, exposure, only }: Observation): TimeBounds | undefined {
  if (!only || typeof start !== "string" || !start.includes("T")) return;
  if (typeof exposure !== "number" || exposure <= 0) return;
  const length = 1000 * exposure;
  const opened = Date.parse(start) - length * { start: 0, middle: 0.5, end: 1 }[only];
  const [from, to] = [Math.floor(opened), Math.ceil(opened + length)];
  const areDates = [from, to].every((ms) => /^\d{4}-/.test(new Date(ms).toJSON() ?? ""));
  return areDates ? [isoTime(from), isoTime(to)] : undefined;
}

/** An observation as a run of facts. All but the names of its hardware are labelled. */
export function observationFacts(observation: Observation): Section {
  const { telescope, instrument, detector, target, filter, exposure, start } = observation;
  const fact = (label: string | undefined, value: string | Unknown = "") =>
    value instanceof Unknown
      ? { label, text: `unknown, as ${value.reason}`, tone: "dim" as const }
      : { label, text: value, tone: "string" as const };
  return facts(
    fact(undefined, telescope),
    fact(undefined, instrument),
    fact("detector", detector),
    fact("target", target),
    fact("filter", filter),
    fact("exposure", typeof exposure === "number" ? `${exposure} s` : exposure),
    fact("date", start),
  );
}
