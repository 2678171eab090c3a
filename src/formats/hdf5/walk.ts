import { corrupt, type Failure } from "../../base/failure.ts";
import { MAX_DEPTH, tooDeep } from "../../base/limits.ts";
import type { ReadOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import {
  childPath,
  type Hierarchy,
  isShort,
  nodeCounter,
  type NodeLink,
  oversized,
  splitPath,
} from "../shared/arrays/model.ts";
import { arraysShown, hasEveryPath, pathTest, valuesAskedFor } from "../shared/arrays/wanted.ts";
import { hierarchyOf, referencesIn, shownPath } from "./hierarchy.ts";
import type { Hdf5Object, Outcome } from "./messages.ts";
import { withoutGarble } from "./names.ts";
import type { OpenFile } from "./open_file.ts";

/** Hard links can give a group endlessly many paths. Past this many, the rest are shown as links. */
const MAX_PATHS_TO_GROUP = 4;

/** Walks a file: along the keywords' paths first, and through the rest only if that does not answer them. */
export class Walk {
  readonly #links = new Map<string, NodeLink>();
  readonly #objects = new Map<string, Hdf5Object>();
  readonly #groupPaths = new Map<number, string[]>();
  readonly #admit: ReturnType<typeof nodeCounter>;
  #isWanted?: (path: string) => boolean;
  /** The children that were met and not wanted. */
  #skipped: string[] = [];
  #fault?: Failure;

  constructor(
    private readonly file: OpenFile,
    private readonly isNamedNetcdf: boolean,
    private readonly found: PartialResult<Hierarchy>,
    private readonly options: ReadOptions,
  ) {
    this.#admit = nodeCounter(found, options);
    this.#isWanted = pathTest(options);
  }

  /** What has been read, in the file's own order, whichever bytes came first. */
  get hierarchy(): Hierarchy {
    const ordered = new Map<string, Hdf5Object>();
    const visit = (path: string) => {
      const object = this.#objects.get(path);
      if (object) ordered.set(path, object);
      for (const name of object?.children ?? []) visit(childPath(path, name));
    };
    visit("/");
    return hierarchyOf(ordered, this.#links, this.isNamedNetcdf);
  }

  /** The groups and datasets that have been read, under HDF5's own paths. */
  get objects(): ReadonlyMap<string, Hdf5Object> {
    return this.#objects;
  }

  async run(): Promise<void> {
    await this.#read(["/"]);
    if (this.#skipped.length > 0 && !hasEveryPath(this.hierarchy, this.options)) {
      await this.#widen(() => true);
    }
    await this.#readValues();
    if (this.#skipped.length > 0) await this.#findReferenced();
    if (this.#fault) throw this.#fault;
  }

  #read(paths: string[]): Promise<void> {
    return this.file.read(paths, (path, outcome) => this.#take(path, outcome));
  }

  #widen(isWanted: (path: string) => boolean): Promise<void> {
    this.#isWanted = isWanted;
    return this.#read(this.#pick(this.#skipped.splice(0)));
  }

  #pick(paths: string[]): string[] {
    const { wanted = [], other = [] } = Object.groupBy(
      paths,
      (path) => this.#isWanted?.(path) ?? true ? "wanted" : "other",
    );
    this.#skipped = this.#skipped.concat(other);
    return this.#admit(wanted);
  }

  /**
   * A dimension is only an address until its own object has been met. It is most often beside the
   * array, or else in a group above. Where it can grow, its length is that of its longest array.
   */
  async #findReferenced(): Promise<void> {
    const shown = new Set(arraysShown(this.hierarchy, this.options));
    const arrays = [...this.#objects].filter(([path]) => shown.has(shownPath(path)));
    const attributes = [...this.#objects].flatMap(([path, object]) =>
      [...object.attributes].filter(([name]) => this.#isWanted?.(childPath(path, name)))
    );
    const axes = arrays.flatMap(([, { axes = [] }]) => axes);
    const addresses = [
      ...axes.flatMap(({ scale }) => scale ?? []),
      ...referencesIn(attributes.map(([, value]) => value)),
      ...referencesIn(arrays.map(([, { array }]) => array?.value ?? null)),
    ];
    const groups = new Set(arrays.map(([path]) => splitPath(path)[0]));
    const isBeside = (path: string) => groups.has(splitPath(path)[0]);
    const isAbove = (path: string) =>
      groups.values().some((group) => `${group}/`.startsWith(childPath(splitPath(path)[0], "")));
    for (const isNear of [isBeside, isAbove, () => true]) {
      const known = new Set(this.#objects.values().map(({ address }) => address));
      const { variant, arrays: nodes } = this.hierarchy;
      // NetCDF may also name a dimension by a number, which only the dimension itself explains.
      const needsMore = variant !== "HDF5" && (
        (isNear === isBeside && axes.some(({ isUnlimited }) => isUnlimited)) ||
        shown.values().some((path) => nodes.get(path)?.dimensions?.includes(null))
      );
      if (!needsMore && addresses.every((address) => known.has(address))) return;
      await this.#widen(isNear);
    }
  }

  async #readValues(): Promise<void> {
    const { file, options } = this;
    const short = [...this.#objects].filter(([, { array, isVirtual }]) =>
      array && isShort(array) && !isVirtual
    ).map(([path]) => path);
    if (short.length === 0) return;
    const asked = new Set(valuesAskedFor(this.hierarchy, short.map(shownPath), options));
    const isAsked = (path: string) => asked.has(shownPath(path));
    const take = (path: string, { value, fault }: Outcome) => {
      const array = this.#objects.get(path)?.array;
      if (array && value !== undefined) array.value = value;
      if (fault && isAsked(path)) this.#addCaveat(`The value of ${path} was not read: ${fault}.`);
      return [];
    };
    await file.read(short.filter(isAsked), take, { wantsValues: true });
    // What a scan gives must not depend on how much it happened to fetch.
    if (options.query || options.keywords.length > 0) return;
    const others = short.filter((path) => !isAsked(path));
    await file.read(others, take, { wantsValues: true, budget: { roundTrips: 0 } });
  }

  /** Keeps an outcome, and gives the paths that it leads to. */
  #take(path: string, { object, link, fault, hasOddName }: Outcome): string[] {
    if (fault) this.#fault ??= corrupt(`HDF5 cannot read ${path}: ${fault}.`);
    if (hasOddName) this.#addCaveat(`Left out ${withoutGarble(path)}, whose name is not UTF-8.`);
    if (link) this.#links.set(path, link);
    if (!object) return [];
    const earlier = this.#groupPaths.get(object.address) ?? [];
    const above = earlier.find((other) => path.startsWith(childPath(other, "")));
    const target = above ?? (earlier.length >= MAX_PATHS_TO_GROUP ? earlier[0] : undefined);
    if (target) {
      this.#links.set(path, { target });
      return [];
    }
    this.#objects.set(path, object);
    for (const [name, bytes] of object.oversized) this.#addCaveat(oversized(path, name, bytes));
    for (const [name, cause] of object.unreadable) {
      this.#addCaveat(
        `The attribute ${name} of ${path} is given as null: ${cause}.`,
      );
    }
    if (object.isVirtual && object.axes?.some(({ isUnlimited }) => isUnlimited)) {
      this.#addCaveat(
        `The length of ${splitPath(path)[1]} depends on other files, which are not read.`,
      );
    }
    if (!object.children) return [];
    if (path.split("/").length > MAX_DEPTH) throw tooDeep("The file");
    this.#groupPaths.set(object.address, [...earlier, path]);
    return this.#pick(object.children.map((name) => childPath(path, name)));
  }

  #addCaveat(sentence: string): void {
    (this.found.caveats ??= []).push(sentence);
  }
}
