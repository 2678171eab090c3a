import { wildcardTest } from "../../base/wildcard.ts";
import type { TableColumn } from "../shared/columns.ts";
import { checkWidth } from "../shared/text_table.ts";

/** A column, and the bytes of a row that hold it. */
export interface Field {
  column: TableColumn;
  start: number;
  end: number;
}

/** One byte-by-byte description, and the names or patterns of the files that it is for. */
export interface Description {
  files: string[];
  fields: Field[];
}

const TITLE = /^\s*Byte-(?:by|per)-byte Description(?: of(?: file)?s?)?\s*:?(.*)/i;
const FIELD = /^ {0,9}(?:(\d+) *- *)?(\d+)\s+(\d*[AIFED]\d+(?:\.\d+)?)\s+(\S+)\s+(\S+)(.*)/i;
/** A star for a note, limits, a question mark with the value for null, and the order of the rows. */
const MARKS = /^\*?(?:[[\]]\S*[[\]])?\?(?:=\S*)?(?:[-+]=?(?!\S))?\s*/;
const SECTION = /^([A-Z][\w ]{0,24}):(.*)/;
const KEPT_SECTIONS = ["Title", "Authors", "Table", "Keywords", "ADC_Keywords", "Abstract"];
const FILE_SUMMARY = /^(\S+)\s+\d+\s+(\d+)\s/;

/** Whether a line is one of those that divide the parts of a description. */
export function isRule(line: string): boolean {
  return /^(-{6,}|={6,})$/.test(line.trimEnd());
}

/** Reads the lines of a CDS ReadMe, or of the header of a machine-readable table. */
export class DescriptionParser {
  readonly descriptions: Description[] = [];
  /** The text of the sections that say what the catalog is. */
  readonly sections = new Map<string, string>();
  /** The rows that the File Summary states, by file. */
  readonly records = new Map<string, number>();
  /** The description that is being read. */
  open?: Description;
  #section = "";
  #columns = 0;

  take(line: string): void {
    const files = TITLE.exec(line)?.[1];
    if (files !== undefined) {
      // One description may have several titles.
      if (this.open?.fields.length !== 0) {
        this.descriptions.push(this.open = { files: [], fields: [] });
      }
      this.open?.files.push(...files.split(/[\s,]+/, 1000).filter(Boolean));
    } else if (this.open) this.#takeField(this.open, line);
    else if (this.descriptions.length === 0) this.#takeSection(line);
  }

  /** The description of a file, which may be one part of several, as `table1.dat.00` is. */
  descriptionOf(name: string): Description | undefined {
    const names = [name, name.replace(/\.\d+$/, "")];
    return this.descriptions.find(({ files, fields }) =>
      fields.length > 0 && names.some(wildcardTest(files.map((file) => file.replace(/\.gz$/, ""))))
    );
  }

  #takeField({ fields }: Description, line: string): void {
    const [, first, last, type = "", unit, name, rest = ""] = FIELD.exec(line) ?? [];
    const column = fields.at(-1)?.column;
    if (name) {
      checkWidth(++this.#columns);
      const description = rest.trim().replace(MARKS, "") || undefined;
      fields.push({
        column: { name, type, unit: unit === "---" ? undefined : unit, description },
        start: Number(first ?? last) - 1,
        end: Number(last),
      });
    } else if (column && isRule(line)) this.open = undefined;
    else if (column && line.trim()) column.description = joined(column.description, line);
  }

  #takeSection(line: string): void {
    const [, heading, text = line] = SECTION.exec(line) ?? [];
    const [, file, records] = this.#section === "File Summary" && FILE_SUMMARY.exec(line) || [];
    if (file) this.records.set(file, Number(records));
    else if (heading) this.#section = heading;
    else if (line.startsWith("=")) this.#section = "";
    if (!KEPT_SECTIONS.includes(this.#section) || isRule(line) || !text.trim()) return;
    const key = this.#section.toLowerCase();
    this.sections.set(key, joined(this.sections.get(key), text));
  }
}

function joined(text: string | undefined, line: string): string {
  return text ? `${text} ${line.trim()}` : line.trim();
}
