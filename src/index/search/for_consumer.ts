/**
 * Gives a consumer the few values that it needs from an index's columns, with no saved headers.
 * @module
 */
import type { RowConsumer } from "../../scan/query/consumer.ts";
import { cellsOf } from "../stored/cell.ts";
import { TIME_BOUNDS } from "../stored/layout.ts";
import { byColumns, derivedOf, partOfCells } from "./by_columns.ts";
import type { Column } from "./name_columns.ts";
import { mayUse, NO_CLASS, type Shortcut, type ShortcutInput } from "./shortcut.ts";

/** For so few files of a group, their saved headers cost little, and have their true outlines. */
const MAX_REPLAYED = 200;

/** Undefined where the consumer needs headers, or the columns cannot be used. */
export async function forConsumer(
  input: ShortcutInput,
  { onCells, needs }: RowConsumer,
): Promise<Shortcut | undefined> {
  const { group, selecting } = input;
  if (!onCells || (await selecting).length <= MAX_REPLAYED) return;
  const names = [...[...needs?.fields ?? [], "rows"].map((field) => `@${field}`), TIME_BOUNDS];
  if (!mayUse(input, ["sky", ...names.map(derivedOf)])) return;
  const columns = new Map<string, Column>();
  const [shortcut, uris, states, versions, { circles }] = await Promise.all([
    byColumns(input),
    group.section("uris"),
    group.section("states"),
    group.section("versions"),
    group.section("sky"),
    ...names.map(async (name) => {
      const stored = await group.column(name);
      if (!stored) return;
      columns.set(name, { ...stored, cellAt: group.file.bytes.decode(() => cellsOf(stored)) });
    }),
  ]);
  if (!shortcut || columns.size < names.length) return;
  for (const { forms, cells } of columns.values()) {
    cells.forEach((code, rowIndex) => {
      if (!forms.items[forms.codes[code] ?? 0]) shortcut.classes[rowIndex] = NO_CLASS;
    });
  }
  const consume = (rowIndex: number) => {
    const [ra = 0, dec = 0, radius = -1] = circles.slice(3 * rowIndex, 3 * rowIndex + 3);
    return onCells({
      uri: uris[rowIndex] ?? "",
      format: states.items[states.codes[rowIndex] ?? 0]?.content ?? "",
      size: versions[rowIndex]?.[0] ?? null,
      part: partOfCells(columns, rowIndex),
      circle: radius < 0 ? undefined : { ra, dec, radius },
    });
  };
  return { ...shortcut, consume };
}
