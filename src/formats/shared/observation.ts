import { facts, type Section } from "../../base/section.ts";

/** What says which observation a file holds, under its JSON names. */
export type Observation = Partial<Record<(typeof OBSERVATION_FIELDS)[number], string>>;

/** The fields of an {@link Observation}, in the order that they are shown in. */
export const OBSERVATION_FIELDS = [
  "telescope",
  "instrument",
  "detector",
  "target",
  "filter",
  "exposure",
  "date",
] as const;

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

/** An observation as a run of facts. All but the names of its hardware are labelled. */
export function observationFacts(observation: Observation): Section {
  return facts(...OBSERVATION_FIELDS.map((field) => {
    const text = observation[field] ?? "";
    return {
      label: field === "telescope" || field === "instrument" ? undefined : field,
      text: field === "exposure" && text && Number(text) >= 0 ? `${text} s` : text,
      tone: "string" as const,
    };
  }));
}

/** An observation as a summary, with the fields that it has. */
export function observationSummary(observation: Observation): Map<string, string> {
  return new Map(OBSERVATION_FIELDS.flatMap((field) => {
    const text = observation[field];
    return text ? [[field, text]] : [];
  }));
}
