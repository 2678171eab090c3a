import { beyondReader, corrupt, type Failure } from "../../base/failure.ts";
import { truncated } from "../../base/limits.ts";
import { grouped } from "../../base/units.ts";
import { type ByteSource, FIRST_READ } from "../../store/byte_source.ts";
import type { ReadOptions } from "../options.ts";
import { describeStart, hdf5Start } from "../sniff.ts";
import type { Hdf5Engine } from "./engine.ts";
import type { Outcome, Pass } from "./messages.ts";
import { Pages } from "./pages.ts";
import { withoutWriterMark, writerOf } from "./superblock.ts";

/** A pass is kept short, so that other files get their turn and a dropped read ends soon. */
const PATHS_IN_PASS = 1000;

/** What to read at each path, and how many more round trips that is worth, which it counts down. */
interface Reading extends Pick<Pass, "wantsValues" | "slices"> {
  budget?: { roundTrips: number };
}

/** A file that is read in passes. Each reads what it can, and what it lacked is then fetched at once. */
export class OpenFile implements Disposable {
  /** Whether a writer has it open, or ended without closing it. */
  readonly isBeingWritten: boolean;
  readonly #pages: Pages;
  readonly #pass: Pick<Pass, "file" | "size" | "base" | "isLive">;

  private constructor(
    source: ByteSource,
    private readonly start: Uint8Array,
    private readonly engine: Hdf5Engine,
    options: ReadOptions,
  ) {
    const { size } = source;
    if (size === null) throw beyondReader("The server does not report the size, which HDF5 needs.");
    const base = hdf5Start(start) ?? 0;
    const writer = writerOf(start, base);
    this.isBeingWritten = writer !== undefined;
    this.#pages = new Pages(source, size, options);
    this.#pages.keep(0, writer === "exclusive" ? withoutWriterMark(start, base) : start);
    this.#pass = { file: engine.openFile(), size, base, isLive: writer === "swmr" };
  }

  static async open(
    source: ByteSource,
    engine: Hdf5Engine,
    options: ReadOptions,
  ): Promise<OpenFile> {
    const start = await source.read(0, FIRST_READ);
    return new OpenFile(source, start.subarray(0, 16 * FIRST_READ), engine, options);
  }

  /** Reads these paths, and those that `take` gives for each outcome. */
  async read(
    first: string[],
    take: (path: string, outcome: Outcome) => string[],
    { wantsValues, slices, budget = { roundTrips: Infinity } }: Reading = {},
  ): Promise<void> {
    const pages = this.#pages;
    for (let waiting = [...first]; waiting.length > 0;) {
      const paths = waiting.splice(0, PATHS_IN_PASS);
      const result = await this.engine.runPass({
        ...this.#pass,
        pages: pages.held,
        paths,
        wantsValues,
        slices,
      });
      const met = [...result.outcomes].flatMap(([path, outcome]) => take(path, outcome));
      if (result.failure) throw explain(result.failure, this.start, this.#pass.size);
      if (budget.roundTrips === 0) continue;
      waiting = [...paths.filter((path) => !result.outcomes.has(path)), ...waiting, ...met];
      if (result.missing.length === 0) continue;
      budget.roundTrips--;
      // The guesses are those for a group's blocks.
      await pages.fetch(slices ? { ...result, guesses: [] } : result);
    }
  }

  [Symbol.dispose](): void {
    this.engine.closeFile(this.#pass.file);
  }
}

function explain(failure: string, start: Uint8Array, size: number): Failure {
  const stated = /truncated file.*stored_eof = (\d+)/.exec(failure)?.[1];
  if (stated) {
    return truncated(`The HDF5 file says that it runs to byte ${grouped(Number(stated))}`, size);
  }
  if (/signature not found/.test(failure)) {
    return corrupt(`It has no HDF5 signature. ${describeStart(start)}`);
  }
  return corrupt(`The HDF5 file is damaged: ${failure}.`);
}
