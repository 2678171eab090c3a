import { corrupt, isFailure } from "../../base/failure.ts";
import { jsonIn } from "../../base/json_value.ts";
import { MAX_DEPTH, tooDeep } from "../../base/limits.ts";
import { mapInOrder } from "../../base/streams.ts";
import { counted } from "../../base/units.ts";
import { mapAt, textAt, type Value, valueAt } from "../../base/value.ts";
import { lazily } from "../capabilities.ts";
import type { FolderSource } from "../folder_source.ts";
import type { Format } from "../format.ts";
import type { ReadOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import { addHierarchy, ARRAYS_FORMAT } from "../shared/arrays/format.ts";
import {
  type ArrayNode,
  emptyHierarchy,
  type Group,
  type Hierarchy,
  nodeCounter,
} from "../shared/arrays/model.ts";
import { hasEveryPath, pathTest } from "../shared/arrays/wanted.ts";
import { extentOf } from "../shared/cf/mod.ts";
import { zarrReader } from "./arrays.ts";
import { addDimensions } from "./dimensions.ts";
import { nodeOfV2, nodeOfV3 } from "./nodes.ts";

const V2_FILES = [".zarray", ".zgroup", ".zattrs"];
const CONCURRENCY = 48;

type Node = ArrayNode | Group;
type ReadNode = (prefix: string) => Promise<Node | undefined>;

/** Zarr, versions 2 and 3: one header for a whole store. */
export const format: Format<Hierarchy> = {
  ...ARRAYS_FORMAT,
  async readFolder(folder, found, options) {
    const store = new ZarrStore(folder, found, options);
    const { hierarchy, written } = store;
    try {
      if (!await store.read()) return false;
      const openReader = (isBrief: boolean) => zarrReader(folder, hierarchy, written, isBrief);
      hierarchy.extent = await extentOf(hierarchy, found, options, openReader);
      return true;
    } finally {
      addDimensions(hierarchy);
      addHierarchy(hierarchy, found, options);
    }
  },
  checks: lazily(() => import("./check.ts")),
};

/** A node's folder is `a/b/` here, and its path `/a/b`. */
const pathOf = (prefix: string) => `/${prefix.slice(0, -1)}`;

class ZarrStore {
  readonly hierarchy = emptyHierarchy("Zarr v2");
  /** Each array's metadata as it is written, which decoding its chunks takes. */
  readonly written = new Map<string, Value>();
  #admit: ReturnType<typeof nodeCounter>;
  /** The first damaged node. The walk goes on past it, so that the rest is not lost. */
  #fault?: unknown;
  readonly #strays: string[] = [];

  constructor(
    private readonly folder: FolderSource,
    private readonly found: PartialResult<Hierarchy>,
    private readonly options: ReadOptions,
  ) {
    this.#admit = nodeCounter(found, options);
  }

  /** False where the folder is not a store. */
  async read(): Promise<boolean> {
    const { hierarchy } = this;
    const root = await this.#json("zarr.json");
    if (root !== undefined) {
      hierarchy.variant = "Zarr v3";
      if (textAt(root, "zarr_format") !== "3") {
        throw corrupt("zarr.json does not have a zarr_format of 3.");
      }
      this.#add("", this.#nodeOfV3("", root));
      const all = valueAt(root, "consolidated_metadata", "metadata");
      if (all instanceof Map) {
        this.#addConsolidated(flattened(all, ""), (prefix, node) => this.#nodeOfV3(prefix, node));
      } else {
        await this.#walk(async (prefix) => {
          const node = await this.#json(`${prefix}zarr.json`);
          return node === undefined ? node : this.#nodeOfV3(prefix, node);
        });
      }
    } else {
      const summary = await this.#json(".zmetadata");
      if (summary === undefined) {
        const readNode = async (prefix: string) =>
          this.#nodeOfV2(
            prefix,
            await Promise.all(V2_FILES.map((name) => this.#json(prefix + name))),
          );
        if (!this.#add("", await readNode(""))) return false;
        await this.#walk(readNode);
      } else {
        const files = mapAt(summary, "metadata");
        const prefixes = new Set(files.keys().map((key) => key.slice(0, key.lastIndexOf("/") + 1)));
        if (prefixes.size === 0) throw corrupt(".zmetadata has no metadata in it.");
        const nodes = [...prefixes].sort().map((prefix) =>
          [prefix, V2_FILES.map((name) => files.get(prefix + name))] as const
        );
        this.#addConsolidated(nodes, (prefix, parts) => this.#nodeOfV2(prefix, parts));
      }
    }
    if (this.#fault) throw this.#fault;
    return true;
  }

  #nodeOfV2(prefix: string, parts: (Value | undefined)[]): Node | undefined {
    this.written.set(pathOf(prefix), parts[0] ?? null);
    return nodeOfV2(pathOf(prefix), parts);
  }

  #nodeOfV3(prefix: string, node: Value): Node {
    this.written.set(pathOf(prefix), node);
    return nodeOfV3(pathOf(prefix), node);
  }

  #addConsolidated<T>(
    nodes: (readonly [string, T])[],
    convert: (prefix: string, node: T) => Node | undefined,
  ): void {
    this.hierarchy.variant += ", consolidated";
    this.found.copiedFrom = "consolidated metadata";
    for (const [prefix, node] of this.#admit(nodes)) this.#add(prefix, convert(prefix, node));
  }

  /** Goes along the keywords' paths first, and through the rest only if that does not answer them. */
  async #walk(readNode: ReadNode): Promise<void> {
    const { hierarchy, options } = this;
    const isOnPath = pathTest(options);
    const isAnswered = () => isOnPath !== undefined && hasEveryPath(hierarchy, options);
    // A scan has no need of a listing where the root's own attributes are all that it wants.
    if (!hierarchy.groups.has("/") || (options.query && isAnswered())) return;
    const children = await this.#childrenOf([""]);
    if (children.length === 0) await this.folder.requireListing();
    const skipped = await this.#readBelow(children, readNode, isOnPath);
    if (!isAnswered()) await this.#readBelow(skipped, readNode);
    const strays = this.#strays;
    if (strays.length > 0 && !this.#fault) {
      this.found.warnings.push(
        `Left out ${counted(strays.length, "folder")} with no Zarr metadata, such as ${strays[0]}.`,
      );
    }
  }

  /** Level by level. Only groups are listed, so an array's chunks never are. Gives the folders that it skipped. */
  async #readBelow(
    first: string[],
    readNode: ReadNode,
    isWanted: (path: string) => boolean = () => true,
  ): Promise<string[]> {
    const { folder, hierarchy } = this;
    const read = async (prefix: string) =>
      [prefix, await readNode(prefix).catch((error) => this.#keep(error))] as const;
    const skipped: string[][] = [];
    for (let [level, depth] = [first, 0]; level.length > 0; depth++) {
      if (depth > MAX_DEPTH) throw tooDeep("The store");
      skipped.push(level.filter((prefix) => !isWanted(pathOf(prefix))));
      const wanted = this.#admit(level.filter((prefix) => isWanted(pathOf(prefix))));
      const groups: string[] = [];
      for await (const [prefix, node] of mapInOrder(wanted, CONCURRENCY, read)) {
        if (!this.#add(prefix, node)) this.#strays.push(prefix);
        else if (hierarchy.groups.has(pathOf(prefix))) groups.push(prefix);
        folder.options.onProgress?.(`Read ${counted(hierarchy.arrays.size, "array")}`);
      }
      level = await this.#childrenOf(groups);
    }
    return skipped.flat();
  }

  async #childrenOf(groups: string[]): Promise<string[]> {
    const list = (prefix: string) => Array.fromAsync(this.folder.list(prefix, false));
    return (await Array.fromAsync(mapInOrder(groups, CONCURRENCY, list))).flat(2)
      .filter(({ key, isFolder }) => isFolder && !this.hierarchy.groups.has(pathOf(key)))
      .map(({ key }) => key);
  }

  #keep(error: unknown): undefined {
    if (!isFailure(error, "corrupt")) throw error;
    this.#fault ??= error;
  }

  #add(prefix: string, node: Node | undefined): boolean {
    if (node && "shape" in node) this.hierarchy.arrays.set(pathOf(prefix), node);
    else if (node) this.hierarchy.groups.set(pathOf(prefix), node);
    return node !== undefined;
  }

  async #json(path: string): Promise<Value | undefined> {
    const text = await (path.includes("/") ? this.folder.text(path) : this.folder.marker(path));
    this.folder.forget(path);
    return text === undefined ? undefined : jsonIn(path, text);
  }
}

/** Some writers keep a group's children in its own consolidated metadata. */
function flattened(nodes: Map<string, Value>, lead: string): [string, Value][] {
  return [...nodes].flatMap(([key, node]): [string, Value][] => [
    [`${lead}${key}/`, node],
    ...flattened(mapAt(node, "consolidated_metadata", "metadata"), `${lead}${key}/`),
  ]);
}
