/**
 * Finds the RA, the Dec and the name among a list's columns.
 * @module
 */
import { listText } from "../../base/units.ts";
import { inDegrees } from "../../formats/shared/observation/pointing.ts";
import { POSITION_NAMES } from "../../formats/shared/position_columns.ts";
import { degreesIn, onSky } from "../../sky/position.ts";

/** A column as a list's header describes it. */
export interface ListColumn {
  name: string;
  unit?: string;
  ucd?: string;
}

/** Where a row has its RA, its Dec and its name, and the units of the first two. */
export interface TargetColumns {
  ra: AngleColumn;
  dec: AngleColumn;
  name?: number;
}

type Axis = "ra" | "dec";
type AngleColumn = { at: number; unit: string };

/** What is wrong with a list, as a sentence. */
export class BadList extends Error {}

const LABELS = { ra: "RA", dec: "Dec" };
/** These are tried once a title's marks, its frame and its unit are gone. */
const PLAIN_NAMES = { ra: /^(ra|rightascension|alpha)$/, dec: /^(dec?|decl|declination|delta)$/ };
const FRAME = /(j?2000|icrs|fk5)/;
const UNIT = /(deg(rees?)?|d|rad(ians?)?|h(ou)?rs?|h|hms|dms|str|sexa?(gesimal)?|decimal)$/;
const SEXAGESIMAL_UNIT = /^["']?(h+:?m+:?s+|d+:?m+:?s+|str|sex\w*|decimal)\b/i;
/** The titles of a column of names, the best first. */
const NAME_TITLES = [
  /^((target|object|obj|source|src|star|galaxy)?name|target|targname)$/,
  /^(object|designation|mainid|identifier|iauname|label)$/,
  /^((target|object|obj|source|src)?id)$/,
  /^(source|star|galaxy|tic|ticid|kic|number|no)$/,
];

/** The columns of targets. Undefined where the RA or the Dec is missing. It throws where either has two. */
export function targetColumnsOf(columns: ListColumn[]): TargetColumns | undefined {
  const [ras, decs] = [candidatesFor("ra", columns), candidatesFor("dec", columns)];
  if (ras.length === 0 || decs.length === 0) return;
  const only = (axis: Axis, found: AngleColumn[]) => {
    if (found[0] && found.length === 1) return found[0];
    const names = listText(found.map(({ at }) => columns[at]?.name ?? ""), "and");
    throw new BadList(`The columns ${names} could each be the ${LABELS[axis]}. Keep only one.`);
  };
  return { ra: only("ra", ras), dec: only("dec", decs), name: nameColumnOf(columns) };
}

/** Whether a text is a unit that a column of angles may have. */
export function isAngleUnit(text: string): boolean {
  const unit = unbracketed(text);
  return unit !== "" && (inDegrees(1, unit) !== undefined || SEXAGESIMAL_UNIT.test(unit));
}

/** The position in a row's cells, or why there is none, as a clause. */
export function positionInCells(
  cells: string[],
  { ra, dec }: TargetColumns,
): { ra: number; dec: number } | string {
  const [lon, lat] = [angleIn(cells, ra, true), angleIn(cells, dec, false)];
  const position = onSky(lon, lat);
  if (position) return position;
  const [axis, { at }, angle] = onSky(lon, 0) ? ["Dec", dec, lat] : ["RA", ra, lon];
  if (!cells[at]) return `it has no ${axis}`;
  return `its ${axis}, ${cells[at]}, is ${angle === undefined ? "not an angle" : "out of range"}`;
}

function angleIn(cells: string[], { at, unit }: AngleColumn, isRa: boolean): number | undefined {
  // Many languages write a comma for the decimal point.
  const text = (cells[at] ?? "").replace(",", ".");
  const number = /^[-+.\d]+(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
  if (Number.isNaN(number)) return degreesIn(text, isRa && !/^deg/i.test(unit));
  // A number in a column of sexagesimal angles may have been packed, as 033238.4.
  return /^["']?(h+:?m|d+:?m)/i.test(unit) ? undefined : inDegrees(number, unit) ?? number;
}

/** The UCD of the main position settles it. Any other UCD counts only where no name does. */
function candidatesFor(axis: Axis, columns: ListColumn[]): AngleColumn[] {
  const tests = [
    ({ ucd }: ListColumn) => ucd?.toLowerCase() === `pos.eq.${axis};meta.main`,
    ({ name }: ListColumn) => unitInTitle(axis, name) !== undefined,
    ({ ucd }: ListColumn) => ucd?.toLowerCase() === `pos.eq.${axis}`,
  ];
  const found = tests.map((test) => columns.flatMap((column, at) => test(column) ? [at] : []))
    .find(({ length }) => length > 0) ?? [];
  return found.map((at) => {
    const { name = "", unit: stated = "" } = columns[at] ?? {};
    const unit = unbracketed(stated) || (unitInTitle(axis, name) ?? "");
    if (unit && !isAngleUnit(unit)) {
      throw new BadList(`The unit of ${name}, ${unit}, is not known.`);
    }
    return { at, unit };
  });
}

/** The unit that a title such as `RA (deg)` or `ra_hours` gives. Empty for none, and undefined for another title. */
function unitInTitle(axis: Axis, title: string): string | undefined {
  const notes = [...title.matchAll(/[[(]([^\])]*)[\])]/g)].flatMap((note) =>
    (note[1] ?? "").split(/[\s,]+/)
  );
  if (notes.some((note) => /1950|fk4|err/i.test(note))) return;
  const stated = notes.find(isAngleUnit);
  // astropy writes a SkyCoord as two columns, such as coord.ra.
  const name = title.replace(/[[(].*/, "").replace(/^\w{2,}\.(?=(ra|dec)$)/i, "").trim();
  if (POSITION_NAMES[axis].test(name)) return stated ?? "";
  const plain = name.toLowerCase().replace(/[^a-z\d]/g, "").replace(FRAME, "");
  if (PLAIN_NAMES[axis].test(plain)) return stated ?? "";
  // RAh and DEd are only the first fields of an angle that takes several columns.
  const unit = /^(ra|de)[hd]$/i.test(name) ? undefined : UNIT.exec(plain)?.[0];
  if (unit && PLAIN_NAMES[axis].test(plain.slice(0, -unit.length))) return stated ?? unit;
}

function nameColumnOf(columns: ListColumn[]): number | undefined {
  const titles = columns.map(({ name }) => name.toLowerCase().replace(/[^a-z\d]/g, ""));
  return [
    columns.findIndex(({ ucd }) => ucd?.toLowerCase() === "meta.id;meta.main"),
    ...NAME_TITLES.map((pattern) => titles.findIndex((title) => pattern.test(title))),
    columns.findIndex(({ name }) => /(name|[-_ ]id)$/i.test(name) && !/file/i.test(name)),
    columns.findIndex(({ ucd }) => ucd?.toLowerCase() === "meta.id"),
  ].find((at) => at >= 0);
}

function unbracketed(unit: string): string {
  return unit.replace(/^[[("]|[\])"]$/g, "");
}
