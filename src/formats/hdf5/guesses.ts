import { hasMagic, viewOf } from "../../base/bytes.ts";

/** The blocks that are tables of the addresses of a group's other blocks. */
const TABLES = ["TREE", "FHIB", "BTIN"];
const STRIDES = [8, 9, 10, 11, 12, 13, 14, 16];
/** No block lies inside the superblock. */
const MIN_ADDRESS = 48;
const TABLES_SEARCHED = 8;
/** A node of an old-style group's tree. After its head, keys and children's addresses take turns. */
const NODE = { magic: "TREE\0", count: 6, rightSibling: 16, firstChild: 32, stride: 16 };
/** A node's siblings add guesses up to this many, which bounds a round's bytes. */
const MAX_GUESSES = 2048;

/** Guesses which of a group's blocks HDF5 will want next. It reads them one by one, and stops at a miss. */
export class AddressPredictor {
  #tables = new Map<number, Uint8Array>();

  /** `held` gives the bytes at an address, if they have been fetched. Addresses are below `end`. */
  constructor(
    private readonly held: (address: number, length: number) => Uint8Array | undefined,
    private readonly end: number,
  ) {}

  /** HDF5 has read this block. */
  saw(address: number, block: Uint8Array): void {
    if (TABLES.some((magic) => hasMagic(block, magic))) this.#tables.set(address, block.slice());
  }

  /** A missing block's address is in a table, and what follows it there at even steps is likely next. */
  after(missing: number): number[] {
    return [...this.#tables].slice(-TABLES_SEARCHED).flatMap(([address, table]) => {
      const view = viewOf(table);
      const index = table.findIndex((_, offset) => addressIn(view, offset) === missing);
      if (index < 0) return [];
      this.#tables.delete(address);
      const run = (hasMagic(table, "TREE") ? [NODE.stride] : STRIDES)
        .map((stride) => this.#run(view, index + stride, stride))
        .reduce((best, run) => run.length > best.length ? run : best);
      return [...run, ...this.#belowSiblings(table)];
    });
  }

  #run(table: DataView, offset: number, stride: number): number[] {
    const run: number[] = [];
    for (let next; this.#isAddress(next = addressIn(table, offset)); offset += stride) {
      run.push(next);
    }
    return run;
  }

  /** The children of the nodes to a node's right, as far as earlier guesses have brought those. */
  #belowSiblings(first: Uint8Array): number[] {
    const children: number[] = [];
    for (let node = first; hasMagic(node, NODE.magic) && children.length < MAX_GUESSES;) {
      const address = addressIn(viewOf(node), NODE.rightSibling);
      const next = this.#isAddress(address) && this.held(address, first.length);
      if (!next || !hasMagic(next, NODE.magic)) break;
      const view = viewOf(next);
      const count = view.getUint16(NODE.count, true);
      const own = this.#run(view, NODE.firstChild, NODE.stride).slice(0, count);
      // In a damaged file, empty nodes could lead round in a ring.
      if (own.length === 0) break;
      children.push(...own);
      node = next;
    }
    return children;
  }

  #isAddress(address: number): boolean {
    return address >= MIN_ADDRESS && address < this.end;
  }
}

function addressIn(table: DataView, offset: number): number {
  if (offset + 8 > table.byteLength) return NaN;
  return table.getUint32(offset, true) + table.getUint32(offset + 4, true) * 2 ** 32;
}
