import { type Part, type TimeBounds, Unknown } from "../../formats/part.ts";
import type { ValueTest } from "../../scan/filters/filter.ts";
import { fieldMatch } from "../../scan/filters/part_values.ts";
import type { ScanNotes } from "../../scan/notes/mod.ts";
import type { FileFacts } from "../../scan/rows/file_facts.ts";
import { rowsOfParts } from "../../scan/rows/judge.ts";
import { droppedRow } from "../../scan/rows/row.ts";
import { fieldNamed, fieldServing } from "../../scan/values/fields.ts";
import { type Cell, cellsOf, columnNameOf } from "../stored/cell.ts";
import { TIME_BOUNDS } from "../stored/layout.ts";
import type { Derived } from "../stored/revisions.ts";
import { loadFacts } from "../stored/saved_file.ts";
import { IndexedFile } from "./indexed_file.ts";
import { addNameTimes, type Column, NAME, nameColumn } from "./name_columns.ts";
import {
  mayUse,
  NO_CLASS,
  noteOutdated,
  refine,
  type Shortcut,
  type ShortcutInput,
} from "./shortcut.ts";

/** A part whose fields include those of the object. */
export type PartOfCells = Part & Pick<FileFacts, "field">;

/** A shortcut that also gives the part that the cells of a file with a class stand for. */
interface ColumnShortcut extends Shortcut {
  partAt(rowIndex: number): PartOfCells;
}

/**
 * Judges files by their cells. Undefined where a filter offers no shortcut, or where something that
 * the search needs has no column that can be used.
 */
export async function byColumns(input: ShortcutInput): Promise<ColumnShortcut | undefined> {
  const { group, selecting, plan: { options } } = input;
  const { wanted, notes } = options;
  if (options.adds === "everything") return;
  const shortcuts = options.filters.flatMap(({ shortcut }) => shortcut ?? []);
  if (shortcuts.length < options.filters.length) return;
  const usesTimeBounds = shortcuts.some((shortcut) => shortcut.usesTimeBounds);
  const names = [...new Set(wanted.map(columnNameOf)), ...usesTimeBounds ? [TIME_BOUNDS] : []];
  const stored = names.filter((name) => name !== NAME);
  const lacking = stored.filter((name) => !group.entry.columns.some(([own]) => own === name));
  if (lacking.length > 0) {
    // Where any file has cells, a column that every index now has was added by a later release.
    const isOld = group.entry.columns.length > 0 &&
      lacking.every((name) => derivedOf(name) !== "keywords");
    if (isOld) noteOutdated(input);
    return;
  }
  if (!mayUse(input, ["facts", ...stored.map(derivedOf)])) return;
  const columns = new Map<string, Column>();
  const load = (more: string[]) =>
    Promise.all(more.map(async (name) => {
      const stored = await group.column(name);
      if (!stored || columns.has(name)) return;
      columns.set(name, { ...stored, cellAt: group.file.bytes.decode(() => cellsOf(stored)) });
    }));
  const [rowIndexes, uris, states] = await Promise.all([
    selecting,
    group.section("uris"),
    group.section("states"),
    load(names),
  ]);
  const summaries = states.items.map(({ facts }) => options.adds ? facts?.summary ?? [] : []);
  const shown = [...new Set([...names, ...summaries.flat()])];
  await load([...shown, ...names.flatMap((name) => fieldsInPlaceOf(name, columns))]);
  if (!mayUse(input, [...columns.keys()].map(derivedOf))) return;
  if (names.includes(NAME)) columns.set(NAME, nameColumn(uris));
  const nameClassOf = addNameTimes(columns, uris, options.timeFromName);

  const classes = new Int32Array(uris.length);
  const stateAt = (rowIndex: number) => states.codes[rowIndex] ?? 0;
  const hasCells = states.items.map(({ facts, isLong }) => facts && !(isLong && options.adds));
  refine(
    classes,
    rowIndexes,
    (rowIndex) => hasCells[stateAt(rowIndex)] ? stateAt(rowIndex) : NO_CLASS,
  );
  refine(classes, rowIndexes, nameClassOf);
  const valueTests = shortcuts.flatMap((shortcut) => shortcut.valueTests ?? []);
  for (const name of shown) {
    const column = columns.get(name);
    const tests = valueTests.filter(({ keyword }) => columnNameOf(keyword) === name);
    const classOf = column ? cellClasses(column, tests, notes) : () => NO_CLASS;
    const isNeeded = summaries.map((summary) => names.includes(name) || summary.includes(name));
    refine(classes, rowIndexes, (rowIndex) => isNeeded[stateAt(rowIndex)] ? classOf(rowIndex) : 0);
  }
  const partAt = (rowIndex: number) => partOfCells(columns, rowIndex);
  for (const { classOf } of shortcuts) {
    if (!classOf) continue;
    refine(
      classes,
      rowIndexes,
      (rowIndex) =>
        classes[rowIndex] === NO_CLASS ? NO_CLASS : classOf(partAt(rowIndex), notes) ?? NO_CLASS,
    );
  }
  const judge = (rowIndex: number) => {
    const part = partAt(rowIndex);
    const file = IndexedFile.ofCells(uris[rowIndex] ?? "");
    const { facts, content = "" } = states.items[stateAt(rowIndex)] ?? {};
    const rows = facts &&
      rowsOfParts(file, loadFacts(facts, content, part.field), [part], undefined, options);
    return rows?.[0] ?? droppedRow(file);
  };
  const sameValues = () => {
    const same = classes.slice();
    for (const name of shown) {
      const cells = columns.get(name)?.cells;
      refine(same, rowIndexes, (rowIndex) => cells?.[rowIndex] ?? 0);
    }
    return same;
  };
  return { classes, judge, sameValues, partAt };
}

/**
 * Gives the part that a file's cells stand for, if the search's filters can be run on that. It tests
 * nothing itself, and so notes no value as seen.
 */
export async function partsOfCells(
  input: ShortcutInput,
): Promise<(rowIndex: number) => PartOfCells | undefined> {
  const { plan, plan: { options } } = input;
  const found = options.filters.every(({ shortcut }) => shortcut && !shortcut.classOf) &&
    await byColumns({ ...input, plan: { ...plan, options: { ...options, filters: [] } } });
  return (rowIndex) =>
    found && found.classes[rowIndex] !== NO_CLASS ? found.partAt(rowIndex) : undefined;
}

/** The part that a file's cells stand for. */
function partOfCells(columns: Map<string, Column>, rowIndex: number): PartOfCells {
  const cellOf = (name: string) => {
    const column = columns.get(name);
    return column?.cellAt(column.cells[rowIndex] ?? 0);
  };
  return {
    lookup: (keyword) => cellOf(keyword)?.matches ?? [],
    keywords: () => [],
    field: (name: string) => cellOf(`@${name}`)?.field,
    caveat: (name) => cellOf(`@${name}`)?.form.caveat,
    timeBounds: () => (cellOf(TIME_BOUNDS)?.field ?? undefined) as TimeBounds | undefined,
    unsearched: (what) => cellOf("field" in what ? `@${what.field}` : what.keyword)?.unsearched,
  };
}

/** What a column's revision goes by. */
export function derivedOf(column: string): Derived {
  const field = fieldNamed(column);
  return field && field !== "name" ? `@${field}` : column === TIME_BOUNDS ? column : "keywords";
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
function cellClasses(
  column: Column,
  tests: ValueTest[],
  notes: ScanNotes,
): (rowIndex: number) => number {
  const { forms, values, cells, cellAt } = column;
  const byKey = new Map<number, number>();
  const classOf = (code: number) => {
    const form = forms.codes[code] ?? 0;
    if (!forms.items[form] || forms.items[form].hasRivals) return NO_CLASS;
    const cell = tests.length > 0 || forms.items[form].isCompound ? cellAt(code) : undefined;
    const isNull = (cell ? cell.matches[0]?.value ?? null : values[code]) === null;
    let key = 2 * form + Number(isNull);
    for (const test of tests) {
      const verdict = cell && test.verdict(matchesIn(cell, test), notes);
      key = verdict === undefined ? NaN : 2 * key + Number(verdict);
    }
    if (!Number.isSafeInteger(key)) key = -1 - code;
    if (!byKey.has(key)) byKey.set(key, byKey.size);
    return byKey.get(key) ?? NO_CLASS;
  };
  const known: (number | undefined)[] = new Array(values.length);
  return (rowIndex) => {
    const code = cells[rowIndex] ?? 0;
    return known[code] ??= classOf(code);
  };
}

/** The values that a test is tried on, as a scan picks them. */
function matchesIn({ matches, field: value }: Cell, { keyword }: ValueTest) {
  const field = fieldNamed(keyword);
  if (!field) return matches.slice(0, 1);
  const isMissing = value === undefined || value === null || value instanceof Unknown;
  return isMissing ? [] : [fieldMatch(field, keyword, value)];
}
