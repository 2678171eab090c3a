import { corrupt, isFailure } from "../../base/failure.ts";
import { jsonIn } from "../../base/json_value.ts";
import { MAX_DEPTH, tooDeep } from "../../base/limits.ts";
import { mapInOrder } from "../../base/streams.ts";
import { counted } from "../../base/units.ts";
import { mapAt, textAt, type Value, valueAt } from "../../base/value.ts";
import type { FolderSource } from "../folder_source.ts";
import type { Format, PartialResult, ReadOptions } from "../format.ts";
import { addHierarchy, ARRAYS_FORMAT, isAnsweredBy } from "../shared/arrays/format.ts";
import {
  type ArrayNode,
  emptyHierarchy,
  type Group,
  type Hierarchy,
  nodeCounter,
} from "../shared/arrays/model.ts";
import { nodeOfV2, nodeOfV3 } from "./nodes.ts";

const V2_FILES = [".zarray", ".zgroup", ".zattrs"];
const CONCURRENCY = 48;

type Node = ArrayNode | Group;

/** Zarr, versions 2 and 3: one header for a whole store. */
export const format: Format<Hierarchy> = {
  ...ARRAYS_FORMAT,
  async readFolder(folder, found, options) {
    const store = new ZarrStore(folder, found, options);
    try {
      return await store.read();
    } finally {
      addHierarchy(store.hierarchy, found, options);
    }
  },
};

/** A node's folder is `a/b/` here, and its path `/a/b`. */
const pathOf = (prefix: string) => `/${prefix.slice(0, -1)}`;

class ZarrStore {
  readonly hierarchy = emptyHierarchy("Zarr v2");
  #admit: ReturnType<typeof nodeCounter>;
  /** The first damaged node. The walk goes on past it, so that the rest is not lost. */
  #fault?: unknown;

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
      this.#add("", nodeOfV3("/", root));
      const all = valueAt(root, "consolidated_metadata", "metadata");
      if (all instanceof Map) {
        this.#addConsolidated(flattened(all, ""), (prefix, node) => nodeOfV3(pathOf(prefix), node));
      } else {await this.#walk((prefix) =>
          this.#json(`${prefix}zarr.json`).then((node) =>
            node === undefined ? node : nodeOfV3(pathOf(prefix), node)
          )
        );}
    } else {
      const summary = await this.#json(".zmetadata");
      if (summary === undefined) {
        const readNode = async (prefix: string) =>
          nodeOfV2(
            pathOf(prefix),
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
        this.#addConsolidated(nodes, (prefix, parts) => nodeOfV2(pathOf(prefix), parts));
      }
    }
    if (this.#fault) throw this.#fault;
    return true;
  }

  #addConsolidated<T>(
    nodes: (readonly [string, T])[],
    convert: (prefix: string, node: T) => Node | undefined,
  ): void {
    this.hierarchy.variant += ", consolidated";
    for (const [prefix, node] of this.#admit(nodes)) this.#add(prefix, convert(prefix, node));
  }

  /** Level by level. Only groups are listed, so an array's chunks never are. */
  async #walk(readNode: (prefix: string) => Promise<Node | undefined>): Promise<void> {
    const { folder, hierarchy } = this;
    const root = hierarchy.groups.get("/");
    let groups = root && !isAnsweredBy(root.attributes, this.options) ? [""] : [];
    const strays: string[] = [];
    for (let depth = 0; groups.length > 0; depth++) {
      if (depth > MAX_DEPTH) throw tooDeep("The store");
      const listings = mapInOrder(
        groups,
        CONCURRENCY,
        (prefix) => Array.fromAsync(folder.list(prefix, false)),
      );
      const children = (await Array.fromAsync(listings)).flat(2).filter(({ key, isFolder }) =>
        isFolder && !hierarchy.groups.has(pathOf(key))
      );
      const read = async ({ key }: { key: string }) =>
        [key, await readNode(key).catch((error) => this.#keep(error))] as const;
      groups = [];
      for await (const [prefix, node] of mapInOrder(this.#admit(children), CONCURRENCY, read)) {
        if (!this.#add(prefix, node)) strays.push(prefix);
        else if (hierarchy.groups.has(pathOf(prefix))) groups.push(prefix);
        folder.options.onProgress?.(`Read ${counted(hierarchy.arrays.size, "array")}`);
      }
    }
    if (strays.length > 0 && !this.#fault) {
      this.found.warnings.push(
        `Left out ${counted(strays.length, "folder")} with no Zarr metadata, such as ${strays[0]}.`,
      );
    }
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
