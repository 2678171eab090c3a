import { collect } from "../base/bytes.ts";
import { Failure, isFailure } from "../base/failure.ts";
import { KIB, MIB } from "../base/units.ts";
import { retrying } from "../net/retry.ts";
import type { Reply } from "../net/transport.ts";
import { infoOfHeaders, NO_BYTES, rangeHeader, replyOf } from "../store/headers.ts";
import { folderOf, type Location } from "../store/location.ts";
import { ObjectReader } from "../store/object_reader.ts";
import {
  type GetReply,
  type GetRequest,
  isArchiveClass,
  type ObjectInfo,
  type ObjectLink,
  type Page,
  type PageRequest,
  type Reporter,
  type Store,
} from "../store/store.ts";
import { isDirectoryBucket, pathOf, queryText } from "./address.ts";
import { checksumsIn } from "./checksums.ts";
import type { Connection, S3Call } from "./connection.ts";
import { OutOfRange, WrongEncryption } from "./errors.ts";
import { bucketsPage, objectsPage, versionMarkers, versionsPage } from "./pages.ts";
import { contentOfReply, elementsIn, NotS3, textIn } from "./xml.ts";

/** What a bucket's requests carry, beyond who sends them. */
export interface BucketOptions {
  requesterPays: boolean;
  /** The headers that bring an SSE-C key. */
  customerKey?: Record<string, string>;
}

/** A page of the longest keys, escaped, is about 4 MiB. */
const MAX_PAGE_LENGTH = 32 * MIB;
const MAX_TAGS_LENGTH = 256 * KIB;

/** One bucket, or, with an empty name, the list of buckets. */
export class S3Store implements Store {
  readonly canList = true;
  readonly hasPrefixes = true;
  readonly hasVersions: boolean;
  readonly hasStorageClasses = true;
  readonly hidesStorageClasses: boolean;
  readonly canSeek: boolean;
  readonly isOrdered: boolean;
  readonly requesterPays: boolean;
  readonly #root: Location;
  readonly #isDirectory: boolean;
  readonly #payer: Record<string, string>;
  /** Objects that turned the SSE-C key down, as a bucket may hold both kinds. */
  readonly #unkeyed = new Set<string>();

  constructor(readonly connection: Connection, private readonly options: BucketOptions) {
    const { bucket, endpoint, isGoogle = false } = connection.options;
    // Google has generations in place of versions, and may leave the class out of a listing.
    this.hasVersions = !isGoogle;
    this.hidesStorageClasses = isGoogle;
    this.#isDirectory = isDirectoryBucket(bucket);
    this.canSeek = bucket !== "" && !this.#isDirectory;
    this.isOrdered = this.canSeek && !endpoint;
    this.requesterPays = options.requesterPays;
    this.#root = connection.root;
    this.#payer = options.requesterPays ? { "x-amz-request-payer": "requester" } : {};
  }

  async prepare(): Promise<void> {
    const { identity } = this.connection.options;
    if (identity.source?.asks) await identity.current();
  }

  allowBurst(requests: number): void {
    this.connection.firstBurst = requests;
  }

  needsHandshake(): boolean {
    return this.connection.needsHandshake;
  }

  async get(object: Location, request: GetRequest): Promise<GetReply> {
    const { ifMatch, wantsChecksum, timeoutMultiplier, signal } = request;
    const call = this.#objectCall(object);
    const isKeyed = this.#keyFor(object) !== undefined;
    const range = rangeHeader(request.range);
    if (range) call.headers.range = range;
    if (ifMatch) call.headers["if-match"] = ifMatch;
    const { endpoint, isGoogle } = this.connection.options;
    const asking: Record<string, string> = isGoogle ? {} : { "x-amz-checksum-mode": "ENABLED" };
    if (wantsChecksum && !range) Object.assign(call.headers, asking);
    try {
      const head = wantsChecksum && range ? await this.#head(object, signal, asking) : undefined;
      const reply = await this.connection.send({ ...call, timeoutMultiplier, signal });
      if (!wantsChecksum) return replyOf(reply);
      const etag = this.#isDirectory || isGoogle ? undefined : endpoint ? "assumed" : "promised";
      // The object may have been replaced between the two requests.
      const isSame = head && head.header("etag") === reply.header("etag");
      return { ...replyOf(reply), checksums: checksumsIn(isSame ? head : reply, etag) };
    } catch (error) {
      if (error instanceof OutOfRange) return NO_BYTES;
      if (!(error instanceof WrongEncryption) || !isKeyed) throw error;
      this.#unkeyed.add(`${object.versionId} ${object.key}`);
      return this.get(object, request);
    }
  }

  async head(object: Location, signal?: AbortSignal): Promise<ObjectInfo> {
    return infoOfHeaders(await this.#head(object, signal));
  }

  async stat(object: Location, signal?: AbortSignal, warn?: Reporter["warn"]): Promise<ObjectInfo> {
    // An object that was given by its URL has the fields that any URL has. Google has no tags.
    if (object.url || this.connection.options.isGoogle) return this.head(object, signal);
    const [head, tags] = await Promise.all([
      this.#head(object, signal),
      this.#tags(object, signal),
    ]);
    if (tags instanceof Failure) {
      const cause = tags instanceof NotS3
        ? "The store does not answer requests for them."
        : tags.detail;
      warn?.({ text: `Tags are left out. ${cause}`, hint: tags.hint });
    }
    const info = infoOfHeaders(head);
    return {
      ...info,
      storage_class: info.storage_class ?? "STANDARD",
      restore: info.restore ?? head.header("x-amz-archive-status") ?? null,
      expiration: head.header("x-amz-expiration") ?? null,
      encryption: head.header("x-amz-server-side-encryption-customer-algorithm")
        ? "SSE-C"
        : info.encryption,
      kms_key_id: head.header("x-amz-server-side-encryption-aws-kms-key-id") ?? null,
      tags: tags instanceof Failure ? null : tags,
    };
  }

  /** A directory bucket's link is signed with the identity's own keys, which outlast a session's. */
  async link(object: Location, seconds: number, signal?: AbortSignal): Promise<ObjectLink> {
    // This also finds the bucket's region.
    const head = await this.#head(object, signal);
    const { identity } = this.connection.options;
    const [address, credentials] = await Promise.all([
      this.connection.address(),
      identity.current(),
    ]);
    const request = {
      ...this.#objectCall(object),
      method: "GET",
      path: pathOf(address, object.key),
    };
    const signingDate = new Date();
    const isRestored = head.header("x-amz-restore")?.includes('ongoing-request="false"') ?? false;
    return {
      url: credentials
        ? await (await import("./link.ts")).presignedUrl(address, request, credentials, {
          expiresIn: seconds,
          signingDate,
        })
        : address.origin + request.path + queryText(request.query),
      signedUntil: credentials && signingDate.getTime() + seconds * 1000,
      whyUnsigned: identity.whyUnsigned,
      hint: identity.isAnonymous ? { kind: "stop-anonymous" } : undefined,
      credentialsEnd: credentials?.sessionToken
        ? credentials.expiration?.getTime() ?? "unknown"
        : undefined,
      needsRestore: (isArchiveClass(head.header("x-amz-storage-class") ?? null) && !isRestored) ||
        Boolean(head.header("x-amz-archive-status")),
      needsCustomerKey: this.#keyFor(object) !== undefined,
      requesterPays: this.requesterPays,
    };
  }

  async list(request: PageRequest): Promise<Page> {
    const { token, startAfter, versions, signal } = request;
    if (!this.#root.bucket) return this.#buckets(request);
    if (versions && !this.hasVersions) {
      throw new Failure("usage", "Versions cannot be listed on Google Cloud Storage");
    }
    // A directory bucket takes only a prefix that ends in a slash.
    const prefix = this.#isDirectory ? folderOf(request.prefix) : request.prefix;
    const query: Record<string, string> = {
      prefix,
      ...!request.recursive && { delimiter: "/" },
      "max-keys": String(request.pageSize ?? 1000),
      // XML cannot carry every character that a key can.
      "encoding-type": "url",
      ...versions ? { versions: "", ...versionMarkers(token) } : {
        "list-type": "2",
        ...token
          ? { "continuation-token": token }
          : startAfter
          ? { "start-after": startAfter }
          : {},
      },
    };
    const action = versions ? "ListBucketVersions" : "ListBucket";
    const location = { ...this.#root, key: request.prefix };
    const xml = await this.#document(
      { action, location, query, headers: this.#payer, signal },
      /^List/,
      MAX_PAGE_LENGTH,
    );
    const page = versions ? versionsPage(xml) : objectsPage(xml);
    if (prefix === request.prefix) return page;
    return { ...page, entries: page.entries.filter(({ key }) => key.startsWith(request.prefix)) };
  }

  /** AWS refuses an unpaged list where an account's quota is large, and some stores refuse a paged one. */
  #buckets({ token, signal }: PageRequest): Promise<Page> {
    const ask = async (isPaged: boolean) => {
      const query = {
        ...isPaged && { "max-buckets": "1000" },
        ...token && { "continuation-token": token },
      };
      const call = { action: "ListAllMyBuckets", location: this.#root, query, signal } as const;
      return bucketsPage(await this.#document(call, /^List/, MAX_PAGE_LENGTH));
    };
    const isPaged = !this.connection.options.endpoint || token !== undefined;
    return ask(isPaged).catch((error) => {
      if (!isFailure(error, "refused") || error instanceof NotS3) throw error;
      return ask(!isPaged).catch(() => Promise.reject(error));
    });
  }

  #keyFor({ key, versionId }: Location): Record<string, string> | undefined {
    return this.#unkeyed.has(`${versionId} ${key}`) ? undefined : this.options.customerKey;
  }

  #objectCall(object: Location): S3Call & Required<Pick<S3Call, "query" | "headers">> {
    const { key, versionId } = object;
    return {
      action: versionId ? "GetObjectVersion" : "GetObject",
      location: object,
      key,
      query: versionId ? { versionId } : {},
      headers: { ...this.#payer, ...this.#keyFor(object) },
    };
  }

  async #head(
    object: Location,
    signal?: AbortSignal,
    headers: Record<string, string> = {},
  ): Promise<Reply> {
    const head = () =>
      retrying(async (timeoutMultiplier) => {
        const call = this.#objectCall(object);
        const reply = await this.connection.send({
          ...call,
          headers: { ...call.headers, ...headers },
          method: "HEAD",
          timeoutMultiplier,
          signal,
        });
        await collect(reply.body);
        return reply;
      }, signal);
    try {
      return await head();
    } catch (error) {
      if (!(error instanceof Failure) || error.kind === "network") throw error;
      // HEAD's errors have no body. A one-byte GET learns the cause, or corrects the region or credentials.
      await collect(new ObjectReader(this, object, signal).stream({ start: 0, end: 1 })).catch(
        (cause) => {
          if (!isFailure(cause, "archived")) throw cause;
        },
      );
      return head();
    }
  }

  /** The tags, or why they cannot be had. Null where objects have none. */
  async #tags(
    object: Location,
    signal?: AbortSignal,
  ): Promise<Record<string, string> | Failure | null> {
    if (this.#isDirectory) return null;
    const { query, ...call } = this.#objectCall(object);
    const action = object.versionId ? "GetObjectVersionTagging" : "GetObjectTagging";
    try {
      const request = {
        ...call,
        action,
        query: { ...query, tagging: "" },
        headers: this.#payer,
        signal,
      } as const;
      const xml = await this.#document(request, /Tagging/, MAX_TAGS_LENGTH);
      return Object.fromEntries(
        elementsIn(xml, "Tag").map((tag) => [textIn(tag, "Key"), textIn(tag, "Value") ?? ""]),
      );
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return error;
    }
  }

  #document(call: S3Call, roots: RegExp, max: number): Promise<string> {
    const { connection } = this;
    return retrying(async (timeoutMultiplier) => {
      return contentOfReply(
        await connection.send({ ...call, timeoutMultiplier }),
        roots,
        max,
        connection.host,
      );
    }, call.signal);
  }
}
