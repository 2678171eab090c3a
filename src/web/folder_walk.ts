import { Failure, NoListing } from "../base/failure.ts";
import { mapInOrder } from "../base/streams.ts";
import type { LeftOutFolders } from "../store/left_out.ts";
import { folderOf, foldersAbove, type Location, uriOf } from "../store/location.ts";
import { bareEntry, type Entry, type PageRequest } from "../store/store.ts";
import { PageTooLarge, readFolder } from "./folder_reader.ts";
import type { WebSender } from "./web_client.ts";

/** How many of a folder's subfolders are fetched ahead of the walk. */
const PAGES_AHEAD = 6;
/** No archive is this deep, so the server must be making folders up. */
const MAX_DEPTH = 64;
/** A folder that looks the same after so many more turns is a loop. A Zarr array's chunks do for a few. */
const LOOP_TURNS = 10;
/** The names at each end of a folder that stand for it. */
const SAMPLED_NAMES = 8;

/** Walks the index pages of one server, in the order of keys. */
export class FolderWalk {
  /** The pages on their way, since a glob's alternatives all ask for the same. */
  readonly #fetching = new Map<
    string,
    { page: Promise<Entry[] | undefined>; signal?: AbortSignal }
  >();
  /** What each folder with subfolders looked like. */
  readonly #looks = new Map<string, string>();

  constructor(
    private readonly client: WebSender,
    private readonly root: Location,
    private readonly leftOut: LeftOutFolders,
  ) {}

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
      const twin = page && await this.#loopsTo(folder, page, signal);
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

  /** The folder above that this one repeats without end, if there is one. */
  async #loopsTo(folder: string, page: Entry[], signal?: AbortSignal): Promise<string | undefined> {
    const look = lookOf(folder, page);
    for (const above of foldersAbove(folder)) {
      if (above === folder || this.#looks.get(above) !== look) continue;
      const far = folder + folder.slice(above.length).repeat(LOOP_TURNS);
      const farPage = await this.#page(far, signal).catch((error) => {
        if (!(error instanceof Failure) || error.kind === "network") throw error;
      });
      if (farPage && lookOf(far, farPage) === look) return above;
    }
  }

  #page(folder: string, signal?: AbortSignal): Promise<Entry[] | undefined> {
    const shared = this.#fetching.get(folder);
    if (shared && shared.signal === signal) return shared.page;
    const page = readFolder(this.client, { ...this.root, key: folder }, signal).then((names) => {
      const entries = names?.map((entry) => ({ ...entry, key: folder + entry.key }));
      if (entries?.some(({ isFolder }) => isFolder)) {
        this.#looks.set(folder, lookOf(folder, entries));
      }
      return entries;
    }).finally(() => this.#fetching.delete(folder));
    this.#fetching.set(folder, { page, signal });
    return page;
  }

  #leaveOut(key: string, cause: string, isClosed = false): void {
    this.leftOut.add({ ...this.root, key }, cause, isClosed);
  }

  #uriOf(key: string): string {
    return uriOf({ ...this.root, key });
  }
}

function lookOf(folder: string, page: Entry[]): string {
  const sample = [...page.slice(0, SAMPLED_NAMES), ...page.slice(-SAMPLED_NAMES)];
  return JSON.stringify([page.length, ...sample.map(({ key }) => key.slice(folder.length))]);
}
