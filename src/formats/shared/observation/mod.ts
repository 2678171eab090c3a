/**
 * What a file says of its observation. A peek's summary and a scan's common fields both come from here.
 * @module
 */
import { facts, type Section } from "../../../base/section.ts";
import type { LonLat } from "../../../sky/sphere.ts";
import { type FieldValue, type HeaderField, Unknown } from "../../part.ts";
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

/** What instruments call a wheel's hole. */
const OPEN_SLOT = /^(CLEAR.*|OPEN.*|EMPTY\d*|NONE|BLANK|FREE|OUT|N\/?A|NULL|UNKNOWN|-+)$/i;

/** The elements that are in the beam, from the positions of an instrument's wheels. */
export function elementsInBeam(positions: string[]): string {
  const set = positions.filter(Boolean);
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
  const filterIn = (cards: Cards) =>
    firstOf(WHEELS, (wheels) => elementsInBeam(wheels.map((wheel) => textOf(cards, wheel))));
  return {
    telescope: first("TELESCOP", "OBSERVAT", "TELESCOPE"),
    instrument: first("INSTRUME", "INSTRUMENT"),
    target: first("OBJECT", "TARGNAME", "TARGPROP", "ESO OBS TARG NAME", "TARGET", "SRC_NAME"),
    filter: firstOf(headers, filterIn),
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
}): (name: HeaderField) => FieldValue {
  let observation: Observation | undefined;
  let position: LonLat | Unknown | undefined;
  return (name) => {
    if (name === "bbox") return;
    if (name === "rows" || name === "names") return source[name]();
    if (name !== "ra" && name !== "dec") return (observation ??= source.observation())[name];
    position ??= source.position();
    if (!Array.isArray(position)) return position;
    // Later digits, below 4 microarcseconds, are rounding noise that would spoil a test for equality.
    const [ra, dec] = position.map((degrees) => Number(degrees.toFixed(9)));
    return name === "ra" && ra !== undefined ? ra % 360 : dec;
  };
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
