import { KIB, MIB } from "../../base/units.ts";
import { compareKeys } from "../../store/store.ts";
import { BlockWriter } from "../stored/block.ts";
import type { CellText } from "../stored/cell.ts";
import type { IndexEntry } from "./entry.ts";
import type { GroupEntry, GroupSections, SectionRange } from "../stored/layout.ts";
import { tooLargeToSave } from "../stored/saved_file.ts";

/** A search holds a few groups in memory, and makes a few requests for each. */
const MAX_GROUP = { files: 8192, text: 8 * MIB };
/** A longer value is left to the saved headers. */
const MAX_CELL_LENGTH = 256 * KIB;
const NO_CELL: CellText = ["null", "null"];
/** A circle's centre is rounded to this many parts of a degree, and its radius grows to match. */
const STEPS_IN_DEGREE = 1e4;

/** Gives each distinct JSON text a code, in the order in which they come. */
class Dictionary {
  readonly #codes = new Map<string, number>();
  readonly #uses: number[] = [];

  /** Adds a use of an item, and gives whether it is new. */
  add(json: string): boolean {
    const code = this.#codes.get(json);
    this.#uses.push(code ?? this.#codes.size);
    if (code === undefined) this.#codes.set(json, this.#codes.size);
    return code === undefined;
  }

  /** Adds another use of the last item. */
  repeat(): void {
    this.#uses.push(this.#uses.at(-1) ?? 0);
  }

  /** The code of each use. */
  get uses(): number[] {
    return this.#uses;
  }

  /** The JSON of a `Coded`. */
  toString(): string {
    return `{"items":[${[...this.#codes.keys()]}],"codes":[${this.#uses}]}`;
  }
}

class ColumnWriter {
  readonly #cells = new Dictionary();
  readonly #forms = new Dictionary();
  readonly #values: string[] = [];
  #last?: CellText;

  /** `files` is how many came before the first that has it. */
  constructor(files: number) {
    for (let file = 0; file < files; file++) this.add(NO_CELL);
  }

  /** Gives how much text that adds. */
  add(cell: CellText): number {
    const [form, value] = cell[0].length + cell[1].length > MAX_CELL_LENGTH ? NO_CELL : cell;
    const isRepeat = this.#last?.[0] === form && this.#last[1] === value;
    this.#last = [form, value];
    if (isRepeat) this.#cells.repeat();
    if (isRepeat || !this.#cells.add(form + value)) return 0;
    this.#forms.add(form);
    this.#values.push(value);
    return form.length + value.length;
  }

  /** The JSON of a `StoredColumn`. */
  toString(): string {
    return `{"forms":${this.#forms},"values":[${this.#values}],"cells":[${this.#cells.uses}]}`;
  }
}

/** Gathers one group of files. Their headers are written as they come, and the rest at the end. */
export class GroupWriter {
  readonly #uris: GroupSections["uris"] = [];
  readonly #versions: GroupSections["versions"] = [];
  readonly #blocks: GroupSections["blocks"] = [];
  readonly #circles: number[] = [];
  readonly #images: string[] = [];
  readonly #states = new Dictionary();
  readonly #misses = new Dictionary();
  readonly #columns = new Map<string, ColumnWriter>();
  #block = new BlockWriter();
  #text = 0;

  constructor(private readonly writeSection: (text: string) => SectionRange) {}

  get isFull(): boolean {
    return this.#uris.length >= MAX_GROUP.files || this.#text >= MAX_GROUP.text;
  }

  /** False where the file's headers are too large to keep. */
  add({ uri, state, version, saved, cells, sky }: IndexEntry): boolean {
    const isWhole = this.#block.add(saved);
    if (!isWhole) this.#block.add(tooLargeToSave(uri, saved));
    if (this.#block.isFull) this.#endBlock();
    for (const keyword of cells.keys()) {
      if (this.#columns.has(keyword)) continue;
      this.#columns.set(keyword, new ColumnWriter(this.#uris.length));
    }
    for (const [keyword, column] of this.#columns) {
      this.#text += column.add(cells.get(keyword) ?? NO_CELL);
    }
    this.#uris.push(uri);
    this.#versions.push(version);
    this.#states.add(JSON.stringify(isWhole ? state : { ...state, needsRereading: true }));
    this.#misses.add(JSON.stringify(sky?.misses ?? null));
    const { ra = 0, dec = 0, radius } = sky?.circle ?? {};
    const rounded = (degrees: number) => Math.round(degrees * STEPS_IN_DEGREE) / STEPS_IN_DEGREE;
    const reach = radius === undefined ? -1 : rounded(radius + 2 / STEPS_IN_DEGREE);
    this.#circles.push(rounded(ra), rounded(dec), reach);
    const images = JSON.stringify((isWhole && sky?.images) || 0);
    this.#images.push(images);
    this.#text += images.length;
    return isWhole;
  }

  /** Writes the group's sections. Undefined if it has no file. */
  finish(): GroupEntry | undefined {
    const { writeSection } = this;
    const uris = this.#uris;
    if (uris.length === 0) return;
    this.#endBlock();
    const extreme = (sign: number) => uris.reduce((a, b) => sign * compareKeys(b, a) > 0 ? b : a);
    return {
      files: uris.length,
      range: [extreme(-1), extreme(1)],
      sections: {
        uris: writeSection(JSON.stringify(uris)),
        states: writeSection(String(this.#states)),
        versions: writeSection(JSON.stringify(this.#versions)),
        sky: writeSection(`{"circles":[${this.#circles}],"misses":${this.#misses}}`),
        images: writeSection(`[${this.#images}]`),
        blocks: writeSection(JSON.stringify(this.#blocks)),
      },
      columns: [...this.#columns].map(([keyword, column]) => [keyword, writeSection(`${column}`)]),
    };
  }

  #endBlock(): void {
    const block = this.#block;
    if (block.files > 0) this.#blocks.push([block.files, this.writeSection(String(block))]);
    this.#block = new BlockWriter();
  }
}
