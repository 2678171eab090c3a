import { type Box, isInside } from "../earth/box.ts";
import { type Part, type TimeBounds, Unknown } from "../formats/part.ts";
import type { Comparison } from "../scan/comparison.ts";
import { comparisonsOf } from "../scan/condition.ts";
import { type ExtentQuery, type Overlap, overlapsOf } from "../scan/extent.ts";
import { fieldNamed, fieldServing } from "../scan/fields.ts";
import { plainVerdict } from "../scan/judge.ts";
import { fieldMatch } from "../scan/part_values.ts";
import type { ScanPlan } from "../scan/plan.ts";
import { droppedRow, rowsOfParts } from "../scan/row.ts";
import { type Cell, cellsOf, columnNameOf } from "./cell.ts";
import type { Group } from "./group.ts";
import { type StoredColumn, TIME_BOUNDS } from "./layout.ts";
import { judgedTarget, NO_CLASS, refine, type Shortcut } from "./shortcut.ts";

/** A stored column, with its cells. */
type Column = StoredColumn & { cellAt(code: number): Cell | undefined };

/** Judges files by their cells. Undefined where a keyword of the search has no column. */
export async function byColumns(
  group: Group,
  selecting: Promise<number[]>,
  { wanted, options }: ScanPlan,
): Promise<Shortcut | undefined> {
  const { extent } = options;
  const names = [...new Set(wanted.map(columnNameOf)), ...extent?.period ? [TIME_BOUNDS] : []];
  if (!names.every((name) => group.entry.columns.some(([own]) => own === name))) return;
  const columns = new Map<string, Column>();
  const load = (more: string[]) =>
    Promise.all(more.map(async (name) => {
      const stored = await group.column(name);
      if (!stored || columns.has(name)) return;
      columns.set(name, { ...stored, cellAt: group.bytes.decode(() => cellsOf(stored)) });
    }));
  const [places, uris, states] = await Promise.all([
    selecting,
    group.section("uris"),
    group.section("states"),
    load(names),
  ]);
  const summaries = states.items.map(({ facts }) => options.adds ? facts?.summary ?? [] : []);
  const shown = [...new Set([...names, ...summaries.flat()])];
  await load([...shown, ...names.flatMap((name) => fieldsInPlaceOf(name, columns))]);

  const classes = new Int32Array(uris.length);
  const stateAt = (place: number) => states.codes[place] ?? 0;
  const hasCells = states.items.map(({ facts, isLong }) => facts && !(isLong && options.adds));
  refine(classes, places, (place) => hasCells[stateAt(place)] ? stateAt(place) : NO_CLASS);
  const comparisons = comparisonsOf(options.conditions);
  for (const name of shown) {
    const column = columns.get(name);
    const tests = comparisons.filter(({ keyword }) => columnNameOf(keyword) === name);
    const classOf = column ? cellClasses(column, tests) : () => NO_CLASS;
    const isNeeded = summaries.map((summary) => names.includes(name) || summary.includes(name));
    refine(classes, places, (place) => isNeeded[stateAt(place)] ? classOf(place) : 0);
  }
  const partAt = (place: number) => partOfCells(columns, place);
  if (extent) {
    refine(
      classes,
      places,
      (place) => classes[place] === NO_CLASS ? NO_CLASS : extentClass(partAt(place), extent),
    );
  }
  const judge = (place: number) => {
    const part = partAt(place);
    const target = judgedTarget(uris[place] ?? "");
    const facts = states.items[stateAt(place)]?.facts;
    const file = facts && { ...facts, failure: null, field: part.field };
    return (file && rowsOfParts(target, file, [part], undefined, options)[0]) ?? droppedRow(target);
  };
  const sameValues = () => {
    const same = classes.slice();
    for (const name of shown) {
      const cells = columns.get(name)?.cells;
      refine(same, places, (place) => cells?.[place] ?? 0);
    }
    return same;
  };
  return { classes, judge, sameValues };
}

/** The part that a file's cells stand for. Its fields include those of the object. */
function partOfCells(columns: Map<string, Column>, place: number) {
  const cellOf = (name: string) => {
    const column = columns.get(name);
    return column?.cellAt(column.cells[place] ?? 0);
  };
  return {
    lookup: (keyword) => cellOf(keyword)?.matches ?? [],
    keywords: () => [],
    field: (name: string) => cellOf(`@${name}`)?.field,
    caveat: (name) => cellOf(`@${name}`)?.form.caveat,
    timeBounds: () => (cellOf(TIME_BOUNDS)?.field ?? undefined) as TimeBounds | undefined,
    unsearched: (what) =>
      cellOf("field" in what ? `@${what.field}` : what.keyword)?.form.unsearched,
  } satisfies Part;
}

/**
 * A number that is the same for parts that overlap an extent alike. Where the boxes only meet, the
 * answer takes the outline, which is in the saved headers.
 */
function extentClass(part: Part, { box, period }: ExtentQuery): number {
  const { inTime, inPlace } = overlapsOf(part, { box, period });
  if (box && inPlace === true && !isInside(part.field("bbox") as Box, box)) return NO_CLASS;
  // Why one cannot be judged is a part of its cell's form, which already sets its class apart.
  const codeOf = (overlap: Overlap) => typeof overlap === "string" ? 2 : Number(overlap);
  return 3 * codeOf(inTime) + codeOf(inPlace);
}

/** Where files lack a keyword, the note offers a common field that they have. */
function fieldsInPlaceOf(name: string, columns: Map<string, Column>): string[] {
  const field = fieldServing(name);
  const isLacking = columns.get(name)?.forms.items.some((form) => form?.names.length === 0);
  return field && isLacking ? [`@${field}`] : [];
}

/**
 * For each file, a number that is the same where its cell has the same form, and passes and fails the
 * same tests. A value that gives rise to a note has a number of its own, since the note quotes it.
 */
function cellClasses(column: Column, tests: Comparison[]): (place: number) => number {
  const { forms, values, cells, cellAt } = column;
  const byKey = new Map<number, number>();
  const classOf = (code: number) => {
    const form = forms.codes[code] ?? 0;
    if (!forms.items[form]) return NO_CLASS;
    const cell = tests.length > 0 || forms.items[form].isCompound ? cellAt(code) : undefined;
    const isNull = (cell ? cell.matches[0]?.value ?? null : values[code]) === null;
    let key = 2 * form + Number(isNull);
    for (const test of tests) {
      const verdict = cell && plainVerdict(test, matchesIn(cell, test));
      key = verdict === undefined ? NaN : 2 * key + Number(verdict);
    }
    if (!Number.isSafeInteger(key)) key = -1 - code;
    if (!byKey.has(key)) byKey.set(key, byKey.size);
    return byKey.get(key) ?? NO_CLASS;
  };
  const known: (number | undefined)[] = new Array(values.length);
  return (place) => {
    const code = cells[place] ?? 0;
    return known[code] ??= classOf(code);
  };
}

/** The values that a comparison is tried on, as a scan picks them. */
function matchesIn({ matches, field: value }: Cell, { keyword }: Comparison) {
  const field = fieldNamed(keyword);
  if (!field) return matches.slice(0, 1);
  const isMissing = value === undefined || value === null || value instanceof Unknown;
  return isMissing ? [] : [fieldMatch(field, keyword, value)];
}
