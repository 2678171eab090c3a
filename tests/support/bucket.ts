import { compareKeys } from "../../src/store/store.ts";
import { type Body, type Content, contentOf } from "./content.ts";

/** One version of an object. */
export interface StoredObject {
  key: string;
  content: Content;
  etag: string;
  modified: string;
  versionId: string;
  storageClass?: string;
  isDeleteMarker?: boolean;
  /** Sent with every reply, such as metadata or a content type. */
  headers?: Record<string, string>;
  tags?: Record<string, string>;
  /** The SSE-C key that a request must bring, in Base64. */
  customerKey?: string;
  older?: StoredObject;
}

/** Who may do what with a bucket. */
export interface BucketRules {
  region?: string;
  isPublic?: boolean;
  requesterPays?: boolean;
  /** Whether an action, such as `ListBucket`, is refused for a key or a prefix. */
  denies?: (action: string, key: string) => boolean;
}

let versions = 0;

/** A bucket of the test server. */
export class Bucket {
  #objects = new Map<string, StoredObject>();
  #sorted?: StoredObject[];

  constructor(public rules: BucketRules) {}

  /** Stores an object, as the newest version of its key. */
  put(key: string, body: Body, facts: Partial<StoredObject> = {}): this {
    const id = ++versions;
    this.#objects.set(key, {
      key,
      content: contentOf(body),
      etag: id.toString(16).padStart(32, "e"),
      modified: "2026-01-15T12:00:00.000Z",
      versionId: `v${id}`,
      older: this.#objects.get(key),
      ...facts,
    });
    this.#sorted = undefined;
    return this;
  }

  /** A key's versions, newest first. */
  versionsOf(key: string): StoredObject[] {
    const all = [];
    for (let object = this.#objects.get(key); object; object = object.older) all.push(object);
    return all;
  }

  /** The newest version of each key after `after` that starts with `prefix`, or its folder's key. */
  *list(prefix: string, delimiter: string, after: string): Generator<StoredObject | string> {
    const sorted = this.#sorted ??= [...this.#objects.values()].sort((a, b) =>
      compareKeys(a.key, b.key)
    );
    const firstWhere = (isPast: (key: string) => boolean) => {
      let [low, high] = [0, sorted.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (isPast(sorted[middle]?.key ?? "")) high = middle;
        else low = middle + 1;
      }
      return low;
    };
    let index = firstWhere((key) => compareKeys(key, prefix) >= 0 && compareKeys(key, after) > 0);
    for (let object; (object = sorted[index])?.key.startsWith(prefix);) {
      const end = delimiter ? object.key.indexOf(delimiter, prefix.length) + 1 : 0;
      const folder = object.key.slice(0, end);
      if (folder !== after || !folder) yield folder || object;
      index = folder
        ? firstWhere((key) => compareKeys(key, folder) > 0 && !key.startsWith(folder))
        : index + 1;
    }
  }
}
