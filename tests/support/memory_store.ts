import { bareEntry, type Page, type PageRequest, type Store } from "../../src/store/store.ts";
import { Bucket } from "./bucket.ts";

/** A store that only lists, in small pages, and answers out of order. */
export class MemoryStore implements Store {
  readonly canSeek = true;
  readonly requesterPays = false;
  requests: PageRequest[] = [];
  /** The most requests that were ever in flight together. */
  mostAtOnce = 0;
  ignoresStartAfter = false;
  #bucket = new Bucket({});
  #inFlight = 0;

  constructor(keys: Iterable<string>, private readonly pageSize = 1000) {
    for (const key of keys) this.#bucket.put(key, "");
  }

  async list(request: PageRequest): Promise<Page> {
    const { prefix, recursive, token, startAfter = "" } = request;
    const turns = 20 + this.requests.push(request) * 7 % 23;
    this.mostAtOnce = Math.max(this.mostAtOnce, ++this.#inFlight);
    for (let turn = 0; turn < turns; turn++) await Promise.resolve();
    this.#inFlight--;
    const after = token ?? (this.ignoresStartAfter ? "" : startAfter);
    const all = this.#bucket.list(prefix, recursive ? "" : "/", after).take(this.pageSize + 1)
      .toArray()
      .map((item) => typeof item === "string" ? bareEntry(item, true) : bareEntry(item.key, false));
    const entries = all.slice(0, this.pageSize);
    return { entries, next: all.length > entries.length ? entries.at(-1)?.key : undefined };
  }

  get(): never {
    throw new Error("A listing must not read");
  }

  stat(): never {
    throw new Error("A listing must not ask for HEAD");
  }
}
