import { isNumeric, typeOfCell } from "../shared/cell_types.ts";
import type { Trial } from "./delimiter.ts";
import type { TextRecord } from "./records.ts";
import { BLANKS, splitRecord } from "./split.ts";

/** The names that a comment above the rows gives, as NumPy and astropy write them. */
export interface CommentedHeader {
  record: TextRecord;
  names: string[];
  units?: string[];
  /** Whether another comment could be the header as well. */
  hasRival: boolean;
}

const UNIT =
  /^([[(].*[\])]|-+|deg(rees?)?|arc(sec|min)|mas|rad|mag|[mun]?Jy|[kcmun]?m|[mun]?s|sec|d|days?|[MG]?yr|K|[kMG]?(Hz|eV|pc)|AA|Angstroms?|pix(els?)?|counts?|\S+\/(s|yr|Hz)\S*)$/;
const SENTENCE = /^[A-Z][a-z]*( [a-z]+)+$|[.!?:]$/;

/** The comment above a line that has a name for each column, if there is one. */
export function commentedHeader(trial: Trial, firstLine: number): CommentedHeader | undefined {
  const fitting = trial.hashed.filter(({ line }) => line < firstLine)
    .map((record) => ({ record, names: cellsIn(record, trial) }))
    .filter(({ names }) => names.length === trial.width);
  const unitLines = new Set(
    fitting.filter(({ record, names }, at) =>
      fitting[at - 1]?.record.line === record.line - 1 &&
      2 * names.filter((name) => UNIT.test(name)).length > names.length
    ),
  );
  const candidates = fitting.filter((comment) =>
    !unitLines.has(comment) && areNames(comment.names)
  );
  const plain = candidates.filter(({ names }) => !SENTENCE.test(names.join(" ")));
  const chosen = plain.at(-1) ?? candidates.at(-1);
  // In one column, any comment has the table's shape.
  if (!chosen || (trial.width === 1 && chosen.record.line !== firstLine - 1)) return;
  const next = fitting[fitting.indexOf(chosen) + 1];
  const units = next && unitLines.has(next) ? next.names.map(bareUnit) : [];
  return {
    ...chosen,
    units: units.some((unit) => /\p{L}/u.test(unit)) ? units : undefined,
    hasRival: (plain.length || candidates.length) > 1,
  };
}

/** A header may have blanks between its names where the rows have tabs. */
function cellsIn({ text, cells }: TextRecord, { delimiter, width }: Trial): string[] {
  if (cells[0] === "#" && cells.length === width && delimiter !== BLANKS) return cells;
  const bare = text.replace(/^ *#+\s*((columns?|fields):\s*)?/i, "");
  const own = splitRecord(bare, delimiter).cells;
  return own.length !== width && delimiter === "\t" ? splitRecord(bare, BLANKS).cells : own;
}

function areNames(names: string[]): boolean {
  return names.some((name) => /\p{L}/u.test(name)) &&
    !names.some((name) => name === "=" || name.endsWith(":") || isNumeric(typeOfCell(name)));
}

function bareUnit(cell: string): string {
  return cell.replace(/^[[(](.*)[\])]$/, "$1").replace(/^-+$/, "");
}
