import { Failure, NoListing } from "../base/failure.ts";
import { mapInOrder } from "../base/streams.ts";
import type { LeftOutFolders } from "../store/left_out.ts";
import { folderOf, type Location, uriOf } from "../store/location.ts";
import { bareEntry, type Entry, type PageRequest } from "../store/store.ts";
import { FolderLoops } from "./folder_loops.ts";
import { FolderPages } from "./folder_pages.ts";
import { PageTooLarge } from "./folder_reader.ts";
import type { WebSender } from "./web_client.ts";

/** How many of a folder's subfolders are fetched ahead of the walk. */
const PAGES_AHEAD = 6;
/** No archive is this deep, so the server must be making folders up. */
const MAX_DEPTH = 64;

/** Walks the index pages of one server, in the order of keys. */
export class FolderWalk {
  readonly #pages: FolderPages;
  readonly #loops: FolderLoops;

  constructor(
    client: WebSender,
    private readonly root: Location,
    private readonly leftOut: LeftOutFolders,
  ) {
    this.#pages = new FolderPages(client, root, leftOut);
    this.#loops = new FolderLoops(this.#pages);
  }

  /** What starts with the prefix, in batches. As on S3, a folder's own key tells an empty one from a missing one. */
  async *entries(request: PageRequest): AsyncGenerator<Entry[], undefined> {
    const { prefix, recursive, isOnTheWay, signal } = request;
    const folder = folderOf(prefix);
    const page = await (isOnTheWay ? this.#visit(folder, signal) : this.#page(folder, signal));
    if (!page && folder === "") throw new NoListing(this.#uriOf(""), "It has no index page.");
    if (!page) return;
    const own = folder === prefix && folder !== "" ? [bareEntry(folder, true)] : [];
    const entries = page.filter(({ key }) => key.startsWith(prefix));
    yield recursive ? own : own.concat(entries);
    if (recursive) yield* this.#descend(entries, signal);
  }

  async *#descend(entries: Entry[], signal?: AbortSignal): AsyncGenerator<Entry[]> {
    const visit = async ({ key }: Entry) => {
      const page = await this.#visit(key, signal);
      if (page) return page;
      this.#leaveOut(key, "A page links to it, but the server does not have it.");
      return [];
    };
    const folders = entries.filter(({ isFolder }) => isFolder);
    const pages = mapInOrder(folders, PAGES_AHEAD, visit, 2 * PAGES_AHEAD);
    try {
      let files: Entry[] = [];
      for (const entry of entries) {
        if (!entry.isFolder) {
          files.push(entry);
          continue;
        }
        yield files;
        files = [];
        yield* this.#descend((await pages.next()).value ?? [], signal);
      }
      yield files;
    } finally {
      await pages.return(undefined);
    }
  }

  /** The page of a folder that nobody named, which is empty if it is closed or a loop. */
  async #visit(folder: string, signal?: AbortSignal): Promise<Entry[] | undefined> {
    if (folder.split("/").length > MAX_DEPTH + 1) {
      const detail = `The folders go on beyond the limit of ${MAX_DEPTH} levels, at ${
        this.#uriOf(folder)
      }.`;
      throw new Failure("refused", "The listing is incomplete", detail);
    }
    try {
      const page = await this.#page(folder, signal);
      const twin = page && await this.#loops.originalOf(folder, signal);
      if (twin === undefined) return page;
      this.#leaveOut(folder, `It is a loop back to ${this.#uriOf(twin)}.`);
    } catch (error) {
      const isClosed = error instanceof Failure && !(error instanceof PageTooLarge) &&
        (error.kind === "denied" || error.kind === "refused");
      if (!isClosed) throw error;
      this.#leaveOut(folder, error.detail, true);
    }
    return [];
  }

  async #page(folder: string, signal?: AbortSignal): Promise<Entry[] | undefined> {
    const page = await this.#pages.entriesOf(folder, signal);
    if (page) this.#loops.add(folder, page);
    return page;
  }

  #leaveOut(key: string, cause: string, isClosed = false): void {
    this.leftOut.add({ ...this.root, key }, cause, isClosed);
  }

  #uriOf(key: string): string {
    return uriOf({ ...this.root, key });
  }
}
