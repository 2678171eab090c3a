import { Failure } from "../../base/failure.ts";
import { FORMATS } from "../../formats/mod.ts";
import { catalogTiles, openFolder } from "../../quicklook/folder.ts";
import type { ScanNotes } from "../../scan/notes/mod.ts";
import type { SkyTile } from "../../sky/footprint.ts";
import { type Location, parentOf, uriOf } from "../../store/location.ts";
import type { Stores } from "../../store/store.ts";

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
    const roots = FORMATS.flatMap(({ folder }) => folder?.tileKey?.exec(location.key)?.[1] ?? []);
    // A collection of catalogs lies above its main one, and stands for it.
    return roots.flatMap((root) => [root, parentOf(root)]).map((key) => ({ ...location, key }))
      .filter((folder) => !this.#tried.has(uriOf(folder)) && this.#tried.add(uriOf(folder)));
  }

  /** A folder's tiles. Undefined unless it is a catalog. */
  async tilesOf(location: Location): Promise<SkyTile[] | undefined> {
    const folder = openFolder(await this.stores.of(location), location, { signal: this.signal });
    try {
      return await catalogTiles(folder);
    } catch (error) {
      if (!(error instanceof Failure) || this.signal?.aborted) throw error;
      this.notes.remark(
        `A search by position cannot use a catalog's list of partitions in ${
          uriOf(location)
        }. ${error.oneLine}`,
      );
    }
  }
}
