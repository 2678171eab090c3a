import type { LeftOutFolders } from "../store/left_out.ts";
import type { Location } from "../store/location.ts";
import { compareKeys, type Entry, type Page, type PageRequest } from "../store/store.ts";
import type { FolderWalk } from "./folder_walk.ts";
import { LinkStore } from "./link_store.ts";
import type { WebSender } from "./web_client.ts";

/** So many unfinished listings are kept. An older one is walked again from its start. */
const MAX_CURSORS = 64;
/** A page that is not full waits for about half as many folders. A table's log should come with its files. */
const MAX_BATCHES = 128;

/** A listing between two of its pages. */
interface Cursor {
  batches: AsyncGenerator<Entry[], undefined>;
  held: Entry[];
  isOver?: boolean;
}

/** One web server, whose folders are listed from their index pages. */
export class WebStore extends LinkStore {
  override readonly canList = true;
  readonly isOrdered = true;
  readonly mayHideListings = true;
  readonly hidesStorageClasses = true;
  readonly #walk: () => Promise<FolderWalk>;
  readonly #cursors = new Map<string, Cursor>();

  constructor(client: WebSender, root: Location, leftOut: LeftOutFolders) {
    super(client);
    let walk: Promise<FolderWalk> | undefined;
    this.#walk = () =>
      walk ??= import("./folder_walk.ts").then(({ FolderWalk }) =>
        new FolderWalk(client, root, leftOut)
      );
  }

  /** A token is the last key of the page before. */
  override async list(request: PageRequest): Promise<Page> {
    const { prefix, recursive, token, pageSize = 1000 } = request;
    const idOf = (after?: string) => JSON.stringify([prefix, recursive, after]);
    const kept = this.#cursors.get(idOf(token));
    this.#cursors.delete(idOf(token));
    const cursor: Cursor = kept ?? { batches: (await this.#walk()).entries(request), held: [] };
    for (let taken = 0; cursor.held.length < pageSize && !cursor.isOver; taken++) {
      if (taken >= MAX_BATCHES && cursor.held.length > 0) break;
      const { done = false, value = [] } = await cursor.batches.next();
      const fresh = value.filter(({ key }) => compareKeys(key, token ?? "") > 0);
      [cursor.held, cursor.isOver] = [cursor.held.concat(fresh), done];
    }
    const entries = cursor.held.splice(0, pageSize);
    if (cursor.held.length === 0 && (cursor.isOver || !recursive)) return { entries };
    const next = entries.at(-1)?.key;
    const [oldest] = this.#cursors.set(idOf(next), cursor);
    if (oldest && this.#cursors.size > MAX_CURSORS) {
      this.#cursors.delete(oldest[0]);
      await oldest[1].batches.return(undefined);
    }
    return { entries, next };
  }
}
