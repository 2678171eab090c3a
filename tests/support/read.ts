import { notFound } from "../../src/base/failure.ts";
import { Resources } from "../../src/base/resources.ts";
import { exitCodeOf } from "../../src/cli/exit_code.ts";
import { toJson } from "../../src/cli/render/json.ts";
import { peekLines } from "../../src/cli/render/peek.ts";
import { paintLines } from "../../src/cli/render/theme.ts";
import { CLI_WORDING } from "../../src/cli/render/wording.ts";
import { peekRecord } from "../../src/client/records.ts";
import { quicklook } from "../../src/quicklook/mod.ts";
import { peekObject } from "../../src/quicklook/object.ts";
import type { PeekRequest, ReadContext } from "../../src/quicklook/request.ts";
import type { HeaderResult } from "../../src/quicklook/result.ts";
import type { Location } from "../../src/store/location.ts";
import {
  bareEntry,
  type GetReply,
  type GetRequest,
  type Page,
  type PageRequest,
  type Store,
} from "../../src/store/store.ts";
import { Bucket } from "./bucket.ts";
import { below, type Body } from "./content.ts";

/** A store of objects in memory. It counts the requests that had to wait for one another. */
export class CountingStore implements Store {
  readonly canList = true;
  readonly canSeek = false;
  readonly isOrdered = true;
  readonly requesterPays = false;
  roundTrips = 0;
  /** The bytes of objects that were asked for. */
  bytesSent = 0;
  /** A reply comes in pieces of this size. */
  chunkSize = Infinity;
  /** Each key that was asked for, and `LIST prefix` for each listing. */
  readonly log: string[] = [];
  #bucket = new Bucket({});
  #round?: Promise<void>;

  constructor(objects: Record<string, Body>) {
    for (const [key, body] of Object.entries(objects)) this.#bucket.put(key, body);
  }

  async get({ key }: Location, { range }: GetRequest): Promise<GetReply> {
    await this.#travel(key);
    const [object] = this.#bucket.versionsOf(key);
    if (!object) throw notFound(key, "It is not in the test's store.");
    const { size, read } = object.content;
    const start = "suffix" in range ? Math.max(0, size - range.suffix) : range.start;
    const end = "suffix" in range ? size : Math.min(range.end ?? size, size);
    const chunks: Uint8Array[] = [];
    for (let at = start; at < end; at += this.chunkSize) {
      chunks.push(read(at, Math.min(at + this.chunkSize, end)));
    }
    this.bytesSent += Math.max(0, end - start);
    return { start, size, etag: "1", body: start < end ? ReadableStream.from(chunks) : null };
  }

  stat(): never {
    throw new Error("A peek must not ask for HEAD");
  }

  async list({ prefix, recursive, token = "" }: PageRequest): Promise<Page> {
    await this.#travel(`LIST ${prefix}${recursive ? "**" : ""}`);
    const entries = [...this.#bucket.list(prefix, recursive ? "" : "/", token).take(1001)].map((
      item,
    ) =>
      typeof item === "string"
        ? bareEntry(item, true)
        : { ...bareEntry(item.key, false), size: item.content.size }
    );
    return { entries: entries.slice(0, 1000), next: entries[1000] && entries[999]?.key };
  }

  /** All that is asked for before the next turn of the event loop travels together. */
  #travel(what: string): Promise<void> {
    this.log.push(what);
    return this.#round ??= new Promise<void>((resolve) => setTimeout(resolve)).then(() => {
      this.roundTrips++;
      this.#round = undefined;
    });
  }
}

/** A request with no cap on HDUs, columns or members. */
export const READ_ALL: PeekRequest = { keywords: [] };

/** Shared by the reads of a group of tests, so that HDF5 loads once. */
export const CONTEXT: ReadContext = { resources: new Resources() };

/** A result in the forms that users get. */
export function outputsOf(name: string, result: HeaderResult) {
  const json = toJson(peekRecord(name, result, CLI_WORDING));
  const data = JSON.parse(json);
  const text = paintLines(
    peekLines(name, result, { detail: "full", isFiltered: false }, { width: Infinity }),
  );
  return { json, data, header: data.headers[0], text, exit: exitCodeOf(result.failure) };
}

/** Peeks some bytes under a name, and gives the output and the cost. */
export async function read(name: string, body: Body, options: Partial<PeekRequest> = {}) {
  const store = new CountingStore({ [name]: body });
  const { result, ...cost } = await peekObject(store, { scheme: "file", bucket: "", key: name }, {
    ...READ_ALL,
    ...options,
  }, CONTEXT);
  return { ...outputsOf(name, result), ...cost, roundTrips: store.roundTrips };
}

/** Peeks a folder of these files, or the path `at` in it, and gives the output and the cost. */
export async function readFolder(
  files: Record<string, Body>,
  { at = "", ...options }: Partial<PeekRequest> & { at?: string } = {},
) {
  const store = new CountingStore(below("t/", files));
  const found = await quicklook(store, { scheme: "s3", bucket: "b", key: `t/${at}` }, {
    ...READ_ALL,
    ...options,
  }, CONTEXT);
  if (!found) return;
  const { result, ...cost } = found;
  return { ...outputsOf("t/", result), ...cost, roundTrips: store.roundTrips, log: store.log };
}
