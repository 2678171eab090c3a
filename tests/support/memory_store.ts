import {
  bareEntry,
  type Entry,
  type Page,
  type PageRequest,
  type Store,
} from "../../src/store/store.ts";
import { Bucket } from "./bucket.ts";

/** A store that only lists, in small pages, and answers out of order. */
export class MemoryStore implements Store {
  readonly canList = true;
  readonly hasPrefixes = true;
  readonly canSeek = true;
  readonly requesterPays = false;
  requests: PageRequest[] = [];
  /** The most requests that were ever in flight together. */
  mostAtOnce = 0;
  isOrdered = true;
  /** Where a page starts that is asked to start after a key. */
  seek = (startAfter: string): string => startAfter;
  /** Puts a whole listing in an order of its own. Tokens are then places in it. */
  reorder?: (entries: Entry[]) => Entry[];
  /** How many entries the nth page that is asked for has, where not all that it could. */
  lengthOf?: (count: number) => number;
  #bucket = new Bucket({});
  #inFlight = 0;

  constructor(keys: Iterable<string>, private readonly pageSize = 1000) {
    for (const key of keys) this.#bucket.put(key, "");
  }

  async list(request: PageRequest): Promise<Page> {
    const { prefix, recursive, token } = request;
    const startAfter = request.startAfter ? this.seek(request.startAfter) : "";
    const turns = 20 + this.requests.push(request) * 7 % 23;
    this.mostAtOnce = Math.max(this.mostAtOnce, ++this.#inFlight);
    for (let turn = 0; turn < turns; turn++) await Promise.resolve();
    this.#inFlight--;
    const entryOf = (item: string | { key: string }) =>
      typeof item === "string"
        ? bareEntry(item, true)
        : bareEntry(item.key, item.key.endsWith("/"));
    if (this.reorder) {
      const [from = "", place = 0]: [string?, number?] = token ? JSON.parse(token) : [startAfter];
      const whole = this.reorder(
        [...this.#bucket.list(prefix, recursive ? "" : "/", from)].map(entryOf),
      );
      const end = place + (this.lengthOf?.(this.requests.length) ?? this.pageSize);
      const next = end < whole.length
        ? JSON.stringify([from, end, this.requests.length, recursive])
        : undefined;
      return { entries: whole.slice(place, end), next };
    }
    const after = token ?? startAfter;
    const all = this.#bucket.list(prefix, recursive ? "" : "/", after).take(this.pageSize + 1)
      .toArray()
      .map(entryOf);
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
