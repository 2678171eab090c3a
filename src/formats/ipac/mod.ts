import { corrupt } from "../../base/failure.ts";
import { truncated } from "../../base/limits.ts";
import { counted, grouped } from "../../base/units.ts";
import { numberAt, parseInteger, type Value } from "../../base/value.ts";
import { ColumnTypes } from "../shared/cell_types.ts";
import {
  checkWidth,
  lineFormat,
  type LineParser,
  MAX_COMMENTS,
  type ParsedTable,
} from "../shared/text_table.ts";

/** Old tables put a type before the keyword's name. */
const KEYWORD = /^\\(?:(?:char|int|real|double|float|long) +)?([^\s=]+)\s*=(.*)$/;

/** IPAC's table format: one header, from its keywords and its lines of names, types and units. */
export const format = lineFormat(() => new IpacParser());

class IpacParser implements LineParser {
  hasHeader = false;
  types?: ColumnTypes;
  readonly #keywords = new Map<string, Value>();
  readonly #comments: string[] = [];
  /** The cells between the bars, as written: names, and then perhaps types, units and nulls. */
  readonly #header: string[][] = [];
  #lastKeyword?: string;
  #rows = 0;

  take(line: string): void {
    if (line.trim() === "") return;
    if (this.hasHeader) return this.#takeRow(line);
    if (line.startsWith("\\")) return this.#takeKeyword(line);
    if (line.startsWith("|")) {
      const cells = line.trimEnd().replace(/\|$/, "").split("|").slice(1);
      checkWidth(cells.length);
      this.#header.push(cells);
      return;
    }
    if (this.#header.length === 0) {
      throw corrupt("A row comes before the line of names, which starts with | in an IPAC table.");
    }
    this.hasHeader = true;
    if (this.#header.length === 1) this.types = new ColumnTypes();
    this.#takeRow(line);
  }

  finish(end: number): string[] {
    const [names, ...others] = this.#header;
    if (!names) throw truncated("The IPAC table has no line of names", end);
    const odd = others.find(({ length }) => length !== names.length);
    if (odd) {
      const [cells, columns] = [counted(odd.length, "cell"), counted(names.length, "column")];
      throw corrupt(`A line of the IPAC header has ${cells} for ${columns}.`);
    }
    const stated = numberAt(this.#keywords, "RowsRetrieved") ?? this.#rows;
    if (stated === this.#rows) return [];
    return [`It has ${counted(this.#rows, "row")}, but its RowsRetrieved is ${grouped(stated)}.`];
  }

  tables(): ParsedTable[] {
    const [names, types, units] = this.#header.map((cells) => cells.map(unpadded));
    if (!names) return [];
    const descriptions = descriptionsIn(this.#comments);
    const columns = names.map((name, at) => ({
      name,
      type: types?.[at] || (this.types?.at(at) ?? "string"),
      unit: units?.[at] || undefined,
      description: descriptions.get(name),
    }));
    const metadata = new Map(this.#keywords);
    if (this.#comments.length > 0) metadata.set("comments", this.#comments.slice(0, MAX_COMMENTS));
    return [{ columns, metadata, rows: this.#rows }];
  }

  #takeKeyword(line: string): void {
    const [, name, text = ""] = KEYWORD.exec(line) ?? [];
    if (name) {
      const [earlier, value] = [this.#keywords.get(name), valueOf(text.trim())];
      // A long text goes on in the next line, under the same name.
      const goesOn = name === this.#lastKeyword && typeof earlier === "string";
      this.#keywords.set(name, goesOn ? earlier + value : value);
    } else if (line.slice(1).trim()) this.#comments.push(line.slice(1).trim());
    this.#lastKeyword = name;
  }

  #takeRow(line: string): void {
    if (/^[\\|]/.test(line)) return;
    this.#rows++;
    if (!this.types) return;
    let end = 0;
    const cells = (this.#header[0] ?? []).map(({ length }) =>
      line.slice(end, end += length + 1).trim()
    );
    this.types.add(cells, cells.length);
  }
}

/** A cell of the header, which may be padded with dashes as well as with blanks. */
export function unpadded(cell: string): string {
  let [start, end] = [0, cell.length];
  while (/[\s-]/.test(cell.charAt(start))) start++;
  while (end > start && /[\s-]/.test(cell.charAt(end - 1))) end--;
  return cell.slice(start, end);
}

function valueOf(text: string): string | number | bigint {
  if (/^[-+]?\d{1,40}$/.test(text)) return parseInteger(text);
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text)) return Number(text);
  return /^(["'])(.*)\1$/.exec(text)?.[2] ?? text;
}

/** IRSA describes a column in comments: a line with its name and unit, and then lines of `___ text`. */
function descriptionsIn(comments: string[]): Map<string, string> {
  const descriptions = new Map<string, string>();
  let name = "";
  for (const comment of comments) {
    const text = /^___+\s*(.+)/.exec(comment)?.[1];
    if (text) descriptions.set(name, `${descriptions.get(name) ?? ""} ${text}`.trimStart());
    else name = comment.split(/\s/, 1).join();
  }
  return descriptions;
}
