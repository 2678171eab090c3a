import { KIB, MIB } from "../../base/units.ts";
import { compareKeys } from "../../store/store.ts";
import { BLOCK_BYTES, blockReader } from "./block.ts";
import type { IndexFile } from "./file.ts";
import type { GroupEntry, GroupSections, SavedFile, SectionRange, StoredColumn } from "./layout.ts";
import { upgraded } from "./revisions.ts";
import { damaged, decompressed } from "./section.ts";

/** Blocks are fetched together up to this length, where no more than `gap` lies between them. */
const MAX_RUN = { length: MIB, gap: 32 * KIB };
const RUNS_AHEAD = 8;
const BLOCKS_KEPT = 2;

/** One group of an index's files. It reads each of its sections once, when that is asked for. */
export class Group {
  readonly #sections = new Map<SectionRange, Promise<unknown>>();

  constructor(readonly file: IndexFile, readonly entry: GroupEntry) {}

  section<Name extends keyof GroupSections>(name: Name): Promise<GroupSections[Name]> {
    return this.#read(this.entry.sections[name]);
  }

  /** Undefined where no file of the group has a cell for it. */
  column(name: string): Promise<StoredColumn> | undefined {
    const range = this.entry.columns.find(([keyword]) => keyword === name)?.[1];
    return range && this.#read(range);
  }

  /** The saved headers of the files in these rows, in rising order, or else of all. */
  async savedFiles(rowIndexes?: number[]): Promise<SavedFiles> {
    const blocks = rowIndexes?.length === 0 ? [] : await this.section("blocks");
    return new SavedFiles(this.file, blocks, rowIndexes);
  }

  #read<T>(range: SectionRange): Promise<T> {
    const section = this.#sections.get(range) ?? this.file.bytes.section(range);
    this.#sections.set(range, section);
    return section as Promise<T>;
  }
}

interface Block {
  /** The row of its first file in the group. */
  first: number;
  files: number;
  range: SectionRange;
  run: number;
}

/** Reads saved headers in about their order, a run of blocks at a time. */
export class SavedFiles {
  readonly #blockOf: Block[] = [];
  readonly #runs: { start: number; end: number }[] = [];
  readonly #fetched = new Map<number, Promise<Uint8Array>>();
  readonly #open = new Map<Block, Promise<(rowIndex: number) => SavedFile>>();

  constructor(
    private readonly file: IndexFile,
    blocks: GroupSections["blocks"],
    rowIndexes?: number[],
  ) {
    let next = 0;
    for (const [files, range] of blocks) {
      const first = this.#blockOf.length;
      while (rowIndexes && (rowIndexes[next] ?? Infinity) < first) next++;
      const isWanted = !rowIndexes || (rowIndexes[next] ?? Infinity) < first + files;
      const block = { first, files, range, run: isWanted ? this.#addToRun(range) : -1 };
      for (let file = 0; file < files; file++) this.#blockOf.push(block);
    }
  }

  /** The saved headers of the file in a row of the group. */
  async at(rowIndex: number): Promise<SavedFile> {
    const block = this.#blockOf[rowIndex];
    if (!block) throw damaged(this.file.bytes.label, "A file's headers are missing.");
    const open = this.#open;
    const reading = open.get(block) ?? this.#decode(block);
    if (open.set(block, reading).size > BLOCKS_KEPT) open.delete(open.keys().next().value ?? block);
    const fileAt = await reading;
    return upgraded(
      this.file.bytes.decode(() => fileAt(rowIndex - block.first)),
      this.file.summary,
    );
  }

  /** About how many bytes the headers of a file take as text. A block ends with the file that fills it, so only that one can be large. */
  sizeAt(rowIndex: number): number {
    const block = this.#blockOf[rowIndex];
    if (!block) return 0;
    const { first, files, range: [, , size] } = block;
    const shared = Math.min(size, BLOCK_BYTES);
    return shared / files + (rowIndex === first + files - 1 ? size - shared : 0);
  }

  #addToRun([offset, length]: SectionRange): number {
    const last = this.#runs.at(-1);
    const end = offset + length;
    if (last && offset - last.end <= MAX_RUN.gap && end - last.start <= MAX_RUN.length) {
      last.end = end;
    } else this.#runs.push({ start: offset, end });
    return this.#runs.length - 1;
  }

  async #decode(
    { range: [offset, length, size], run }: Block,
  ): Promise<(rowIndex: number) => SavedFile> {
    for (const held of this.#fetched.keys()) if (held < run - 1) this.#fetched.delete(held);
    this.#runs.slice(run, run + RUNS_AHEAD).forEach(({ start, end }, ahead) => {
      if (this.#fetched.has(run + ahead)) return;
      const fetching = this.file.bytes.range(start, end);
      fetching.catch(() => {});
      this.#fetched.set(run + ahead, fetching);
    });
    const from = offset - (this.#runs[run]?.start ?? 0);
    const stored = (await this.#fetched.get(run))?.subarray(from, from + length);
    return this.file.bytes.decode(() =>
      blockReader(decompressed(stored ?? new Uint8Array(), size))
    );
  }
}

/** Whether a group may have a URI that starts with a prefix. */
export function mayHold({ range: [first, last] }: GroupEntry, prefix: string): boolean {
  return compareKeys(last, prefix) >= 0 &&
    (first.startsWith(prefix) || compareKeys(first, prefix) < 0);
}
