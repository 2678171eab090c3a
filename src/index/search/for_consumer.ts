/**
 * Gives a consumer the few values that it needs from an index's columns, with no saved headers.
 * @module
 */
import type { FieldValue, TimeBounds } from "../../formats/part.ts";
import type { RowConsumer } from "../../scan/query/consumer.ts";
import { cellsOf } from "../stored/cell.ts";
import { TIME_BOUNDS } from "../stored/layout.ts";
import { byColumns, derivedOf } from "./by_columns.ts";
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
  const columns = new Map<string, { cells: number[]; values: FieldValue[] }>();
  const [shortcut, uris, states, versions, { circles }] = await Promise.all([
    byColumns(input),
    group.section("uris"),
    group.section("states"),
    group.section("versions"),
    group.section("sky"),
    ...names.map(async (name) => {
      const stored = await group.column(name);
      if (!stored) return;
      const cellAt = group.file.bytes.decode(() => cellsOf(stored));
      // Unset where only the saved headers have the answer.
      const values = stored.values.map((_, code) => {
        const cell = cellAt(code);
        return cell && (cell.field ?? null);
      });
      columns.set(name.replace("@", ""), { cells: stored.cells, values });
    }),
  ]);
  if (!shortcut || columns.size < names.length) return;
  for (const { cells, values } of columns.values()) {
    cells.forEach((code, rowIndex) => {
      if (values[code] === undefined) shortcut.classes[rowIndex] = NO_CLASS;
    });
  }
  const valueAt = (name: string, rowIndex: number) => {
    const column = columns.get(name);
    return column?.values[column.cells[rowIndex] ?? 0];
  };
  const consume = (rowIndex: number) => {
    const [ra = 0, dec = 0, radius = -1] = circles.slice(3 * rowIndex, 3 * rowIndex + 3);
    return onCells({
      uri: uris[rowIndex] ?? "",
      format: states.items[states.codes[rowIndex] ?? 0]?.content ?? "",
      size: versions[rowIndex]?.[0] ?? null,
      part: {
        field: (name) => valueAt(name, rowIndex),
        timeBounds: () => (valueAt(TIME_BOUNDS, rowIndex) ?? undefined) as TimeBounds | undefined,
      },
      circle: radius < 0 ? undefined : { ra, dec, radius },
    });
  };
  return { ...shortcut, consume };
}
