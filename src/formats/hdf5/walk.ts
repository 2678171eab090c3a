import { corrupt, type Failure } from "../../base/failure.ts";
import { MAX_DEPTH, tooDeep, truncated } from "../../base/limits.ts";
import { grouped } from "../../base/units.ts";
import { type ByteSource, FIRST_READ } from "../../store/byte_source.ts";
import type { PartialResult, ReadOptions } from "../format.ts";
import { isAnsweredBy } from "../shared/arrays/format.ts";
import {
  childPath,
  type Hierarchy,
  nodeCounter,
  type NodeLink,
  oversized,
  splitPath,
} from "../shared/arrays/model.ts";
import { describeStart, hdf5Start } from "../sniff.ts";
import type { Hdf5Engine } from "./engine.ts";
import type { Hdf5Object, Outcome } from "./messages.ts";
import { Pages } from "./pages.ts";

/** A pass is kept short, so that other files get their turn and a dropped read ends soon. */
const PATHS_IN_PASS = 1000;
/** Hard links can give a group endlessly many paths. Past this many, the rest are shown as links. */
const MAX_PATHS_TO_GROUP = 4;

/** Walks a file in passes. Each reads what it can, and what it lacked is then fetched at once. */
export class Walk {
  readonly links = new Map<string, NodeLink>();
  #objects = new Map<string, Hdf5Object>();
  #groupPaths = new Map<number, string[]>();
  #fault?: Failure;
  #admit: ReturnType<typeof nodeCounter>;

  constructor(
    private readonly found: PartialResult<Hierarchy>,
    private readonly options: ReadOptions,
  ) {
    this.#admit = nodeCounter(found, options);
  }

  /** What has been read, in the file's own order, whichever bytes came first. */
  get objects(): Map<string, Hdf5Object> {
    const ordered = new Map<string, Hdf5Object>();
    const visit = (path: string) => {
      const object = this.#objects.get(path);
      if (object) ordered.set(path, object);
      for (const name of object?.children ?? []) visit(childPath(path, name));
    };
    visit("/");
    return ordered;
  }

  async run(source: ByteSource, engine: Hdf5Engine): Promise<void> {
    const start = await source.read(0, FIRST_READ);
    const { size } = source;
    if (size === null) throw corrupt("The server does not report the size, which HDF5 needs.");
    const pages = new Pages(source, size, this.options);
    pages.keep(0, start.subarray(0, 16 * FIRST_READ));
    const file = engine.openFile();
    let waiting = ["/"];
    try {
      while (waiting.length > 0) {
        const paths = waiting.splice(0, PATHS_IN_PASS);
        const result = await engine.runPass({
          file,
          size,
          base: hdf5Start(start) ?? 0,
          pages: pages.held,
          paths,
        });
        const met = [...result.outcomes].flatMap(([path, outcome]) => this.#take(path, outcome));
        if (result.failure) throw explain(result.failure, start, size);
        waiting = [...paths.filter((path) => !result.outcomes.has(path)), ...waiting, ...met];
        if (result.missing.length > 0) await pages.fetch(result);
      }
    } finally {
      engine.closeFile(file);
    }
    if (this.#fault) throw this.#fault;
  }

  /** Keeps an outcome, and gives the paths that it leads to. */
  #take(path: string, { object, link, fault }: Outcome): string[] {
    if (fault) this.#fault ??= corrupt(`HDF5 cannot read ${path}: ${fault}.`);
    if (link) this.links.set(path, link);
    if (!object) return [];
    const addCaveat = (sentence: string) => (this.found.caveats ??= []).push(sentence);
    const earlier = this.#groupPaths.get(object.address) ?? [];
    const above = earlier.find((other) => path.startsWith(childPath(other, "")));
    const target = above ?? (earlier.length >= MAX_PATHS_TO_GROUP ? earlier[0] : undefined);
    if (target) {
      this.links.set(path, { target });
      return [];
    }
    this.#objects.set(path, object);
    for (const [name, bytes] of object.oversized) addCaveat(oversized(path, name, bytes));
    if (object.isVirtual && object.axes?.some(({ isUnlimited }) => isUnlimited)) {
      addCaveat(`The length of ${splitPath(path)[1]} depends on other files, which are not read.`);
    }
    if (!object.children || (path === "/" && isAnsweredBy(object.attributes, this.options))) {
      return [];
    }
    if (path.split("/").length > MAX_DEPTH) throw tooDeep("The file");
    this.#groupPaths.set(object.address, [...earlier, path]);
    return this.#admit(object.children).map((name) => childPath(path, name));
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
