import { Failure } from "../../base/failure.ts";
import { catalogFolderOf } from "../../formats/dataset_roots.ts";
import { catalogTiles, isMargin, openFolder } from "../../quicklook/folder.ts";
import type { ScanNotes } from "../../scan/notes/mod.ts";
import { type Location, parentOf, uriOf } from "../../store/location.ts";
import type { Stores } from "../../store/store.ts";
import type { FoundCatalog } from "./messages.ts";

/** Finds the catalogs among an index's files. A search by position goes by their lists of tiles. */
export class CatalogFinder {
  readonly #tried = new Set<string>();

  constructor(
    private readonly stores: Stores,
    private readonly notes: ScanNotes,
    private readonly signal?: AbortSignal,
  ) {}

  /** The folders that a file's key suggests, and that have not been tried yet. */
  newFolders(location: Location): Location[] {
    const root = catalogFolderOf(location.key);
    if (root === undefined) return [];
    // A collection of catalogs lies above its main one, and stands for it.
    return [root, parentOf(root)].map((key) => ({ ...location, key }))
      .filter((folder) => !this.#tried.has(uriOf(folder)) && this.#tried.add(uriOf(folder)));
  }

  /** Undefined unless the folder is a catalog. */
  async catalogAt(location: Location): Promise<FoundCatalog | undefined> {
    const folder = openFolder(await this.stores.of(location), location, { signal: this.signal });
    try {
      const tiles = await catalogTiles(folder);
      return tiles && { uri: uriOf(location), tiles, isMargin: await isMargin(folder) };
    } catch (error) {
      if (!(error instanceof Failure) || this.signal?.aborted) throw error;
      this.notes.remark(
        `A search by position cannot use a catalog's list of partitions in ${
          uriOf(location)
        }. ${error.oneLine}`,
        { about: uriOf(location), topic: "tables" },
      );
    }
  }
}
