/**
 * Finds the partitions that a catalog's metadata lists and its folder lacks.
 * @module
 */
import { asFailure, isFailure } from "../base/failure.ts";
import { catalogFolderOf } from "../formats/dataset_roots.ts";
import { asFolder } from "../listing/folder_rule.ts";
import { catalogTiles, openFolder } from "../quicklook/folder.ts";
import { candidateAt } from "../scan/select/candidate.ts";
import { globOf, type Input } from "../scan/select/input.ts";
import { baseNameOf, folderOf, type Location, uriOf } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import { CheckedFile } from "./file.ts";

/** The file in which a catalog lists its partitions. */
export const PARTITION_LIST = "partition_info.csv";

const CHECK = "log";

/** Watches the files of a check for those of catalogs. */
export class Catalogs {
  /** By the URI of each catalog's folder: that folder, and the keys and folders that were met in it. */
  readonly #met = new Map<string, { root: Location; keys: Set<string> }>();

  see({ scheme, bucket, key }: Location): void {
    const folder = baseNameOf(key) === PARTITION_LIST ? folderOf(key) : catalogFolderOf(key);
    if (folder === undefined) return;
    const root = { scheme, bucket, key: folder };
    const catalog = this.#met.get(uriOf(root)) ?? { root, keys: new Set() };
    catalog.keys.add(key).add(folderOf(key));
    this.#met.set(uriOf(root), catalog);
  }

  /** The partitions within the inputs that were not met, and each catalog whose list cannot be read. */
  async *missing(
    stores: Stores,
    inputs: Input[],
    signal?: AbortSignal,
  ): AsyncGenerator<CheckedFile> {
    for (const { root, keys } of this.#met.values()) {
      const tests = await Promise.all(
        inputs.filter(({ location }) =>
          location.scheme === root.scheme && location.bucket === root.bucket
        )
          .map(async (input) =>
            (await globOf(input))?.matches ??
              ((key: string) => key.startsWith(asFolder(input.location.key)))
          ),
      );
      const covers = (key: string) => tests.some((test) => test(key));
      if (!keys.values().some(covers)) continue;
      try {
        for (
          const { path }
            of await catalogTiles(openFolder(await stores.of(root), root, { signal })) ?? []
        ) {
          const key = root.key + path;
          if (keys.has(key) || !covers(key)) continue;
          yield new CheckedFile(candidateAt({ ...root, key })).markMissing(CHECK, "a HATS catalog");
        }
      } catch (error) {
        signal?.throwIfAborted();
        const catalog = new CheckedFile(candidateAt(root));
        catalog.isSettled = true;
        if (isFailure(error, "corrupt")) catalog.findings.addFailure(CHECK, error);
        else catalog.failure = asFailure(error);
        yield catalog;
      }
    }
  }
}
