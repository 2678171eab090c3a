import { Failure, NoListing } from "../base/failure.ts";
import type { LeftOutFolders } from "../store/left_out.ts";
import { folderOf, type Location } from "../store/location.ts";
import { bareEntry, byKey, type Entry } from "../store/store.ts";
import { type FolderPage, readFolder } from "./folder_reader.ts";
import { withFoldersMarked } from "./unmarked_folders.ts";
import type { WebSender } from "./web_client.ts";

/** A page that links to more levels than this is taken to list no deeper ones. */
const MAX_LINKED_LEVELS = 64;

/** The entries of one server's folders, under their full keys. */
export class FolderPages {
  /** The pages on their way, since a glob's alternatives all ask for the same. */
  readonly #fetching = new Map<
    string,
    { page: Promise<Entry[] | undefined>; signal?: AbortSignal }
  >();
  /** For each folder, the entries that pages above it link to. */
  readonly #linked = new Map<string, Map<string, Entry>>();
  /** The pages that were found under a name with no slash, which may be their only name. */
  readonly #unmarked = new Map<string, FolderPage | undefined>();

  constructor(
    private readonly client: WebSender,
    private readonly root: Location,
    private readonly leftOut: LeftOutFolders,
  ) {}

  /** A folder's entries in order. Undefined where the server has no such folder. */
  entriesOf(folder: string, signal?: AbortSignal): Promise<Entry[] | undefined> {
    const shared = this.#fetching.get(folder);
    if (shared && shared.signal === signal) return shared.page;
    const page = this.#fetch(folder, signal).finally(() => this.#fetching.delete(folder));
    this.#fetching.set(folder, { page, signal });
    return page;
  }

  async #fetch(folder: string, signal?: AbortSignal): Promise<Entry[] | undefined> {
    const linked = this.#linked.get(folder);
    const found = await this.#ownPage(folder, signal).catch((error) => {
      if (!linked || !(error instanceof NoListing)) throw error;
      this.#doubt(folder, "It has no index page, so it shows only what other pages link to.");
    });
    if (!found) return linked && [...linked.values()].sort(byKey);
    const page = await withFoldersMarked(found, (name) => this.#isFolder(folder + name, signal));
    if (page.doubt) this.#doubt(folder, page.doubt);
    for (const entry of page.deeper ?? []) {
      this.#link({ ...entry, key: folder + entry.key }, folder);
    }
    return page.entries.map((entry) => ({ ...entry, key: folder + entry.key }));
  }

  async #ownPage(folder: string, signal?: AbortSignal): Promise<FolderPage | undefined> {
    if (!this.#unmarked.has(folder)) return await this.#read(folder, signal);
    const kept = this.#unmarked.get(folder);
    this.#unmarked.set(folder, undefined);
    return kept ?? await this.#read(folder.slice(0, -1), signal);
  }

  /** A folder answers to its name with an index page, or with a redirect to one. */
  async #isFolder(key: string, signal?: AbortSignal): Promise<boolean> {
    const page = await this.#read(key, signal).catch((error) => {
      if (!(error instanceof Failure) || error.kind === "network") throw error;
    });
    if (page) this.#unmarked.set(`${key}/`, page);
    return page !== undefined;
  }

  /** Keeps an entry, and the folders on the way to it from `top`. */
  #link(entry: Entry, top: string): void {
    let own = entry;
    for (let level = 0; level < MAX_LINKED_LEVELS; level++) {
      const folder = folderOf(own.key.replace(/\/$/, ""));
      if (folder.length <= top.length) return;
      const entries = this.#linked.get(folder) ?? new Map<string, Entry>();
      if (level > 0 && entries.has(own.key)) return;
      this.#linked.set(folder, entries.set(own.key, own));
      if (own.isFolder) entries.delete(own.key.slice(0, -1));
      own = bareEntry(folder, true);
    }
  }

  #read(key: string, signal?: AbortSignal): Promise<FolderPage | undefined> {
    return readFolder(this.client, { ...this.root, key }, signal);
  }

  #doubt(key: string, cause: string): void {
    this.leftOut.addPartial({ ...this.root, key }, cause);
  }
}
