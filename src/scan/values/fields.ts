/**
 * The common fields, such as `@filter`, which mean the same in every format and mission.
 * @module
 */
import { HEADER_FIELDS, type HeaderField } from "../../formats/part.ts";

/** The common fields that are facts of the object, and not of its header. */
const OBJECT_FIELDS = ["name", "format", "size", "modified"] as const;

/** One of {@link OBJECT_FIELDS}. */
export type ObjectField = (typeof OBJECT_FIELDS)[number];

/** One that only a read of the object, or an index, can give. */
export type StoredField = Exclude<ObjectField, "name">;

/** A common field's name, without its `@`. */
export type CommonField = HeaderField | ObjectField;

/** Every common field. */
export const COMMON_FIELDS: CommonField[] = [...OBJECT_FIELDS, ...HEADER_FIELDS];

/** Missions' own keywords for each field. They serve only to suggest the field. */
const SPELLINGS: [RegExp, CommonField][] = [
  [/^(FILT(ER|NAME?)?\d*|PUPIL|BAND|OPTICAL_ELEMENT)$/, "filter"],
  [/^(T?EXP_?TIME|EFFEXPTM|XPOSURE|(EFFECTIVE_)?EXPOSURE_TIME|LIVETIME)$/, "exposure"],
  [/^((DATE|MJD)[-_](OBS|BEG)|DATE|EXPSTART|START_TIME|TIME_COVERAGE_START)$/, "start"],
  [/^((DATE|MJD)[-_]END|EXPEND|END_TIME|TIME_COVERAGE_END)$/, "end"],
  [/^(TELESCOP|OBSERVAT|MISSION)$/, "telescope"],
  [/^INSTRUME$/, "instrument"],
  [/^(DETNAME?|CCDNAME|CHIPNAME)$/, "detector"],
  [/^(OBJECT|TARGNAME|TARGPROP|CATALOG_NAME)$/, "target"],
  [/^(RA_(TARG|PNT|OBJ)|TARG_RA)$/, "ra"],
  [/^(DEC_(TARG|PNT|OBJ)|TARG_DEC)$/, "dec"],
  [/^(BOUNDS|GEOSPATIAL_(LAT|LON)_(MIN|MAX))$/, "bbox"],
  [/^(NUM_ROWS|NROWS)$/, "rows"],
];

const BY_KEYWORD = new Map(COMMON_FIELDS.map((field) => [`@${field}`, field]));

/** The field that a keyword such as `@filter` is. Any other name, such as `@id`, is a file's own. */
export function fieldNamed(keyword: string): CommonField | undefined {
  return keyword.startsWith("@") ? BY_KEYWORD.get(keyword.toLowerCase()) : undefined;
}

/** Whether a field comes from the header. */
export function isHeaderField(field: CommonField | undefined): field is HeaderField {
  return field !== undefined && !OBJECT_FIELDS.some((name) => name === field);
}

/** The field that holds what a file's own keyword usually does. */
export function fieldServing(keyword: string): CommonField | undefined {
  const own = keyword.slice(keyword.lastIndexOf(".") + 1);
  // A header's own "name" is hardly ever that of its object.
  if (own.toLowerCase() === "name") return;
  return BY_KEYWORD.get(`@${own.toLowerCase()}`) ??
    SPELLINGS.find(([spelling]) => spelling.test(own.toUpperCase()))?.[1];
}
