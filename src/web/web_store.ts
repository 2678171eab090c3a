import type { Location } from "../store/location.ts";
import {
  compareKeys,
  type Entry,
  type Page,
  type PageRequest,
  type Reporter,
} from "../store/store.ts";
import type { FolderWalk } from "./folder_walk.ts";
import { LinkStore } from "./link_store.ts";
import type { WebClient } from "./web_client.ts";

/** So many unfinished listings are kept. An older one is walked again from its start. */
const MAX_CURSORS = 64;

/** A listing between two of its pages. */
interface Cursor {
  batches: AsyncGenerator<Entry[]>;
  held: Entry[];
}

/** One web server, whose folders are listed from their index pages. */
export class WebStore extends LinkStore {
  override readonly canList = true;
  readonly isOrdered = true;
  readonly mayHideListings = true;
  readonly hidesStorageClasses = true;
  readonly #walk: () => Promise<FolderWalk>;
  readonly #cursors = new Map<string, Cursor>();

  constructor(client: WebClient, root: Location, warn: Reporter["warn"]) {
    super(client);
    let walk: Promise<FolderWalk> | undefined;
    this.#walk = () =>
      walk ??= import("./folder_walk.ts").then(({ FolderWalk }) =>
        new FolderWalk(client, root, warn)
      );
  }

  /** A token is the last key of the page before. A recursive page may be short, so as not to wait for more folders. */
  override async list(request: PageRequest): Promise<Page> {
    const { prefix, recursive, token, pageSize = 1000 } = request;
    const idOf = (after?: string) => JSON.stringify([prefix, recursive, after]);
    const kept = this.#cursors.get(idOf(token));
    this.#cursors.delete(idOf(token));
    const cursor = kept ?? { batches: (await this.#walk()).entries(request), held: [] };
    while (cursor.held.length === 0) {
      const { done, value } = await cursor.batches.next();
      if (done) return { entries: [] };
      cursor.held = value.filter(({ key }) => compareKeys(key, token ?? "") > 0);
    }
    const entries = cursor.held.splice(0, pageSize);
    if (!recursive && cursor.held.length === 0) return { entries };
    const next = entries.at(-1)?.key;
    const [oldest] = this.#cursors.set(idOf(next), cursor);
    if (oldest && this.#cursors.size > MAX_CURSORS) {
      this.#cursors.delete(oldest[0]);
      await oldest[1].batches.return(undefined);
    }
    return { entries, next };
  }
}
