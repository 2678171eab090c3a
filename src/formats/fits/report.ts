import {
  type Cell,
  cell,
  type Column,
  facts,
  pairs,
  scalarCell,
  type Section,
} from "../../base/section.ts";
import { counted, grouped } from "../../base/units.ts";
import { isScalar } from "../../base/value.ts";
import type { View } from "../format.ts";
import { type Observation, observationFacts, observationIn } from "../shared/observation/mod.ts";
import { mocMap, skyFractionFact } from "../shared/moc_report.ts";
import { noMatch } from "../shared/tree_report.ts";
import { wcsRows } from "../shared/wcs_report.ts";
import { type Card, isHierarch } from "./header/card.ts";
import { describeHdu, type FitsHeader } from "./describe.ts";
import type { Hdu } from "./header/hdu.ts";
import { skyOfMoc } from "./moc.ts";

/** More keywords than this read better as cards than as the columns of a table. */
const MAX_KEYWORD_COLUMNS = 12;

/** Beside a longer table of HDUs, a small screen has no room for a WCS. */
const FEW_HDUS = 8;

const HDU_COLUMNS: Column[] = [
  { title: "#", alignsRight: true },
  { title: "Name", shrinksTo: 12 },
  { title: "Type", dropRank: 2 },
  { title: "Cards", alignsRight: true, dropRank: 3 },
  { title: "Dimensions" },
  { title: "Data", shrinksTo: 7, dropRank: 1 },
];

const TABLE_COLUMNS: Column[] = [
  { title: "#", alignsRight: true },
  { title: "Column", shrinksTo: 16 },
  { title: "Format" },
  { title: "Shape", dropRank: 1 },
  { title: "Unit", shrinksTo: 12 },
];

interface Described {
  hdu: Hdu;
  header: FitsHeader;
}

/** The observation, a table of HDUs and then each HDU. With keywords, the cards alone. */
export function fitsReport(hdus: Hdu[], view: View): Section[] {
  const all = hdus.map((hdu) => ({ hdu, header: describeHdu(hdu) }));
  const embedded = ({ asdf }: Hdu) => asdf?.format.report([asdf.header], view) ?? [];
  if (view.isFiltered) {
    const matching = all.filter(({ hdu, header }) => header.cards.size > 0 || hdu.asdf);
    if (matching.length === 0) return [noMatch("card")];
    return keywordTable(matching) ??
      matching.flatMap((
        { hdu },
      ) => [heading(hdu), { ...cards(hdu), isJoined: true }, ...embedded(hdu)]);
  }
  const isBrief = view.detail === "brief";
  // A primary header and one extension are one image or one table, whose header is what there is to see.
  const isOutline = view.detail === "outline" &&
    (all.length > 2 || (all.length > 1 && all.some(({ header }) => header.moc)));
  const table = { ...hduTable(all, isBrief), shrinks: isOutline ? "HDU" : undefined };
  const observation = observationOf(hdus);
  // The first detector that a header names may be one of many.
  const top = [
    observationFacts({ ...observation, detector: undefined }),
    table,
    ...all.flatMap(mocSections),
  ];
  if (isBrief || isOutline) {
    const wcs = all.find(({ header }) => header.wcs)?.header.wcs;
    const rest = pairs(wcs && (isBrief || all.length <= FEW_HDUS) ? wcsRows(wcs, true) : []);
    return isBrief
      ? [...top, rest]
      : [...top, rest, { kind: "hint", hint: { kind: "choose-hdu" } }];
  }
  return top.concat(all.flatMap(({ hdu, header: { wcs, columns = [] } }) => {
    const rows = columns.map(({ name, format, unit, dim }, index) => [
      cell(String(index + 1), "dim"),
      cell(name, "key"),
      cell(format),
      cell(dim),
      cell(unit, "string"),
    ]);
    const blocks: Section[] = [];
    if (wcs) blocks.push(pairs(wcsRows(wcs, false)));
    if (rows.length > 0) blocks.push({ kind: "table", columns: TABLE_COLUMNS, rows });
    blocks.push(cards(hdu));
    const joined = blocks.map((block, at) => ({ ...block, isJoined: at === 0 }));
    return [heading(hdu), ...joined, ...embedded(hdu)];
  }));
}

function mocSections({ hdu, header: { moc } }: Described): Section[] {
  if (!moc) return [];
  const sky = skyOfMoc(hdu);
  const line = facts(
    cell(`MOC of ${moc.dimension.toLowerCase().replace(".", " and ")}`),
    moc.order !== null && { label: "order", text: String(moc.order), tone: "number" },
    skyFractionFact(moc.sky_fraction),
  );
  return [{ ...line, isJoined: false }, ...mocMap(typeof sky === "object" ? sky : undefined)];
}

function heading({ index, label, name, version }: Hdu): Section {
  const title = `HDU ${index}  ${label}`.trimEnd();
  return { kind: "text", lines: [], title, opensPart: true, partName: { index, name, version } };
}

function cards({ parsed, shows }: Hdu): Section {
  const shown = shows ? parsed.cards.filter(({ keyword }) => shows(keyword)) : parsed.cards;
  return { kind: "text", lines: shown.map(cardCells) };
}

/** A row for each of several HDUs and a column for each keyword, where the values suit that. */
function keywordTable(all: Described[]): Section[] | undefined {
  const keywords = [...new Set(all.flatMap(({ header }) => [...header.cards.keys()]))];
  const isFlat = all.every(({ header }) => header.cards.values().every(isScalar));
  if (all.length < 2 || keywords.length > MAX_KEYWORD_COLUMNS || !isFlat) return;
  const rows = all.map(({ hdu, header }) => [
    cell(String(hdu.index), "dim"),
    cell(hdu.label, "key"),
    ...keywords.map((keyword) => {
      const value = header.cards.get(keyword);
      return value !== undefined && isScalar(value) ? scalarCell(value) : cell("-", "dim");
    }),
  ]);
  const named = keywords.map((title, at) => ({ title, shrinksTo: 22, dropRank: at || undefined }));
  return [{ kind: "table", columns: [...HDU_COLUMNS.slice(0, 2), ...named], rows }];
}

function hduTable(all: Described[], isBrief: boolean): Section {
  const rows = all.map(({ hdu, header }) => [
    cell(String(hdu.index), "dim"),
    cell(hdu.label, "key"),
    cell(isBrief ? "" : hdu.type),
    cell(isBrief ? "" : grouped(header.num_cards)),
    cell(dimensions(header), "number"),
    cell([header.datatype, header.compression].filter(Boolean).join(", ")),
  ]);
  return { kind: "table", columns: HDU_COLUMNS, rows };
}

function dimensions({ shape, num_rows, columns }: FitsHeader): string {
  if (!columns) return shape.toReversed().join(" × ");
  return `${counted(num_rows ?? 0, "row")} × ${counted(columns.length, "column")}`;
}

/** A card laid out as in the file: strings to the left, other values up to column 30. */
function cardCells({ keyword, value, written, comment }: Card): Cell[] {
  if (written === undefined) return [cell(keyword.padEnd(8), "dim"), cell(String(value))];
  const name = cell(isHierarch(keyword) ? `HIERARCH ${keyword} ` : keyword.padEnd(8), "key");
  const room = cell(" ".repeat(Math.max(0, 28 - Math.max(8, name.text.length) - written.length)));
  const shown = typeof value === "string"
    ? [cell(written, "string"), room]
    : [room, cell(written, "number")];
  return [name, cell("= ", "dim"), ...shown, cell(comment && ` / ${comment}`, "dim")];
}

/** The stamps of a cutout may come from several observations. Only what they all share then holds for the file. */
function observationOf(hdus: Hdu[]): Observation {
  const stamps = hdus.filter(({ values }) => values.has("CUT_URI"));
  if (stamps.length < 2) return observationIn(hdus.map(({ cards }) => cards));
  const [first = {}, ...others] = stamps.map(({ cards }) => observationIn([cards]));
  const isShared = ([field, value]: [string, unknown]) =>
    others.every((other) => other[field as keyof Observation] === value);
  return Object.fromEntries(Object.entries(first).filter(isShared));
}
