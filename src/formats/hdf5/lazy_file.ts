import { AddressPredictor } from "./guesses.ts";
import type { Hdf5Library } from "./library.ts";
import { PAGE, type PassResult } from "./messages.ts";

const EIO = 29;

let opened = 0;

/** A file for HDF5 whose reads fail where a page is missing, and note what to fetch. */
export class LazyFile {
  readonly pages = new Map<number, Uint8Array>();
  wanted: Pick<PassResult, "missing" | "guesses"> = { missing: [], guesses: [] };
  #handle?: { id: bigint; name: string };
  #predictor: AddressPredictor;

  constructor(
    private readonly library: Hdf5Library,
    private readonly size: number,
    private readonly base: number,
    private readonly isLive = false,
  ) {
    const held = (address: number, length: number) => {
      const bytes = new Uint8Array(length);
      return this.#fill(bytes, address + base) ? bytes : undefined;
    };
    this.#predictor = new AddressPredictor(held, size - base);
  }

  /** HDF5's id for it. It throws where the file cannot be opened, or not yet. */
  get id(): bigint {
    if (this.#handle) return this.#handle.id;
    const { FS } = this.library.h5;
    // HDF5 may hold on to a file after a failure, and would then not read it afresh.
    const name = `/${crypto.randomUUID()}-${opened++}`;
    FS.writeFile(name, "");
    const node = FS.lookupPath(name, {}).node as unknown as { stream_ops: object };
    const read = (_: unknown, heap: Int8Array, at: number, length: number, position: number) =>
      this.#read(
        new Uint8Array(heap.buffer, at, Math.max(0, Math.min(length, this.size - position))),
        position,
      );
    Object.assign(node, { usedBytes: this.size, stream_ops: { ...node.stream_ops, read } });
    try {
      const id = this.library.call((h5) =>
        h5.open(name, this.isLive ? h5.H5F_ACC_SWMR_READ : h5.H5F_ACC_RDONLY, false, -1, -1)
      );
      return (this.#handle = { id, name }).id;
    } finally {
      if (!this.#handle) FS.unlink(name);
    }
  }

  close(): void {
    if (!this.#handle) return;
    this.library.h5.close_file(this.#handle.id);
    this.library.h5.FS.unlink(this.#handle.name);
    this.#handle = undefined;
  }

  #read(buffer: Uint8Array, position: number): number {
    const { base, library, wanted } = this;
    if (this.#fill(buffer, position)) {
      this.#predictor.saw(position - base, buffer);
      return buffer.length;
    }
    library.hasMissed = true;
    wanted.missing.push([position, buffer.length]);
    wanted.guesses.push(...this.#predictor.after(position - base).map((address) => address + base));
    const { ErrnoError } = library.h5.FS as unknown as { ErrnoError: new (code: number) => Error };
    throw new ErrnoError(EIO);
  }

  /** False where a page is missing, or the file ends first. */
  #fill(buffer: Uint8Array, position: number): boolean {
    for (let done = 0; done < buffer.length;) {
      const page = this.pages.get(Math.floor((position + done) / PAGE));
      const part = page?.subarray((position + done) % PAGE).subarray(0, buffer.length - done);
      if (!part?.length) return false;
      buffer.set(part, done);
      done += part.length;
    }
    return true;
  }
}
