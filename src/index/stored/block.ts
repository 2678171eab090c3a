/**
 * A block of saved headers: a line of tagged JSON for each file, and a last line with the texts that
 * several of them share. Most of a file's cards are those of its neighbours, and so are parsed once.
 * @module
 */
import { tagged, untagged } from "../../base/tagged_json.ts";
import { KIB, MIB } from "../../base/units.ts";
import type { SavedFile } from "./layout.ts";

/** The most that is kept of one file's headers, as JSON. */
export const MAX_SAVED_BYTES = 32 * MIB;

/** A search that needs one file's headers decompresses its whole block. */
export const BLOCK_BYTES = 128 * KIB;
const KEYWORD_LENGTH = 8;
const DECODER = new TextDecoder();

interface SharedList {
  texts: string[];
  items: (string | number)[];
}

/** Gathers the files of one block. */
export class BlockWriter {
  readonly #lines: string[] = [];
  readonly #shared: string[] = [];
  /** Each text's index among the shared ones, or -1 while it has been seen only once. */
  readonly #codes = new Map<string, number>();
  /** The lists of texts in the last file and in this one, and what each became. */
  #lists: { earlier: SharedList[]; own: SharedList[] } = { earlier: [], own: [] };
  #length = 0;

  get files(): number {
    return this.#lines.length;
  }

  get isFull(): boolean {
    return this.#length >= BLOCK_BYTES;
  }

  /** Adds a file, and gives true, unless it is over {@link MAX_SAVED_BYTES}. */
  add(saved: SavedFile): boolean {
    const [length, shared] = [this.#length, this.#shared.length];
    this.#lists = { earlier: this.#lists.own, own: [] };
    const line = JSON.stringify(tagged(saved, this.#share));
    this.#length += line.length;
    if (this.#length - length <= MAX_SAVED_BYTES) return this.#lines.push(line) > 0;
    this.#length = length;
    this.#shared.length = shared;
    this.#codes.clear();
    this.#lists.own = [];
    return false;
  }

  toString(): string {
    return [...this.#lines, JSON.stringify(this.#shared)].join("\n");
  }

  /** Most texts are where the last file had them, and a comparison is far quicker than a hash. */
  readonly #share = (texts: string[]): (string | number)[] => {
    const { earlier, own } = this.#lists;
    const like = earlier[own.length];
    const items = texts.map((text, at) => {
      const [item, before] = [like?.items[at], like?.texts[at]];
      if (typeof item === "number") return before === text ? item : this.#itemOf(text);
      return before !== undefined && isVariant(text, before) ? text : this.#itemOf(text);
    });
    own.push({ texts, items });
    return items;
  };

  #itemOf(text: string): string | number {
    const code = this.#codes.get(text);
    if (code !== undefined && code >= 0) return code;
    if (code === undefined) {
      this.#codes.set(text, -1);
      return text;
    }
    this.#length += text.length;
    this.#codes.set(text, this.#shared.length);
    return this.#shared.push(text) - 1;
  }
}

/** Whether two texts start alike and then differ, as a card does whose value changes with each file. */
function isVariant(text: string, other: string): boolean {
  for (let at = 0; at < KEYWORD_LENGTH; at++) {
    if (text.charCodeAt(at) !== other.charCodeAt(at)) return false;
  }
  return text !== other;
}

/** A function that parses the file in a row of a block. */
export function blockReader(stored: Uint8Array): (rowIndex: number) => SavedFile {
  // Node's Buffer has an indexOf of its own, which is far slower.
  const block = new Uint8Array(stored.buffer, stored.byteOffset, stored.length);
  const starts = [0];
  const parse = (start?: number, end?: number) =>
    JSON.parse(DECODER.decode(block.subarray(start, end)));
  const shared = parse(block.lastIndexOf(0x0a) + 1);
  return (rowIndex) => {
    while (starts.length < rowIndex + 2) starts.push(block.indexOf(0x0a, starts.at(-1)) + 1);
    return untagged(parse(starts[rowIndex], starts[rowIndex + 1]), shared) as SavedFile;
  };
}
