import type { Hint, Note } from "../base/hint.ts";
import { decodedUri, isBucketList, isFolderKey, type Location } from "./location.ts";

/** An object or a folder in a listing. */
export interface Entry {
  /** The full key. A folder's ends in a slash. */
  key: string;
  isFolder: boolean;
  size: number | null;
  /** About how many bytes it has, where an index page gives only a rounded size. */
  roughSize?: number;
  /** Milliseconds since 1970. */
  modified: number | null;
  /** Set where an index page gave the time, which is then to the minute, and in no known zone. */
  isTimeRough?: boolean;
  storageClass: string | null;
  etag: string | null;
  version?: { id: string; isLatest: boolean; isDeleteMarker: boolean };
}

/** A request that gives a whole object. Its headers are secrets that only its URL's host may see. */
export interface Download {
  url: string;
  headers: Record<string, string>;
}

/** Asks for one page of the keys that start with `prefix`. */
export interface PageRequest {
  prefix: string;
  /** Without it, keys below a further slash are rolled up into folders. */
  recursive: boolean;
  pageSize?: number;
  /** The previous page's `next`. */
  token?: string;
  startAfter?: string;
  /** Lists every version and delete marker. */
  versions?: boolean;
  /** Set for a folder that a walk came upon. One that is closed, or a loop, may be left out with a warning. */
  isOnTheWay?: boolean;
  /** For a whole listing: fetches fewer pages ahead than usual, for a reader that is slow anyway. */
  maxPagesAhead?: number;
  signal?: AbortSignal;
}

/** Entries in the store's order, and the token for what follows them, if anything does. */
export interface Page {
  entries: Entry[];
  next?: string;
}

/** From `start` up to but not including `end`, or the last `suffix` bytes. */
export type ByteRange = { start: number; end?: number } | { suffix: number };

/** Where an object's redirects ended. */
export interface Route {
  url: string;
  /** Set where they went from https to http, so that no secret may be sent. */
  isDowngraded: boolean;
}

/** One try at reading a range. */
export interface GetRequest {
  range: ByteRange;
  ifMatch?: string;
  /** Where the redirects led for an earlier range of the object. */
  route?: Route;
  /** Asks for the checksum that the store keeps of the whole object. With a range, that takes a further request. */
  wantsChecksum?: boolean;
  /** Multiplies the time that the server may stay silent. */
  timeoutMultiplier: number;
  signal?: AbortSignal;
}

/** A checksum of a whole object. */
export interface Digest {
  /** In lower case, such as `sha256`. */
  algorithm: string;
  /** In hexadecimal. */
  digest: string;
}

/** One that the object's store keeps. */
export interface StoredChecksum extends Digest {
  /** Set for an ETag. It is `assumed` where the store does not promise that its tags are MD5s. */
  etag?: "promised" | "assumed";
}

/** The bytes that a store sends, which may start before the range and run past it. */
export interface GetReply {
  /** The offset of the body's first byte. */
  start: number;
  /** The whole object's size, if the store reports it. */
  size: number | null;
  etag: string | null;
  /** The time of the last change, in milliseconds since 1970, if the store reports it. */
  modified?: number;
  /** Null where the range holds no byte of the object. Leaving it early aborts the request. */
  body: AsyncIterable<Uint8Array> | null;
  /** Set where a server sends all of the object, whatever was asked for. */
  isWhole?: boolean;
  route?: Route;
  checksums?: StoredChecksum[];
  /** Aborts the request, where the body will not be read at all. */
  drop?(): void;
  /** Lets another request to the host go, while this one stays open. */
  release?(): void;
}

/** What `stat` reports, under its JSON names. */
export interface ObjectInfo {
  size_bytes: number | null;
  last_modified: string | null;
  etag: string | null;
  content_type: string | null;
  content_encoding: string | null;
  storage_class: string | null;
  restore: string | null;
  expiration: string | null;
  encryption: string | null;
  kms_key_id: string | null;
  version_id: string | null;
  metadata: Record<string, string>;
  /** Null where tags could not be read. */
  tags: Record<string, string> | null;
}

/** A bucket, the local disk or the web. */
export interface Store {
  /** Whether it has folders that can be listed, and so globs. */
  readonly canList: boolean;
  /** Whether its folders are only prefixes of keys, so that any start of a name can be listed. */
  readonly hasPrefixes?: boolean;
  /** Whether a folder may exist and yet have no listing, so that an empty one proves nothing. */
  readonly mayHideListings?: boolean;
  /** Whether an object for which a listing names no storage class may have any, or none. */
  readonly hidesStorageClasses?: boolean;
  readonly hasVersions?: boolean;
  readonly hasStorageClasses?: boolean;
  /** Whether a listing can start at any key, and so be split. */
  readonly canSeek: boolean;
  /** Whether it promises S3's order of keys and folders. Other stores have to show it. */
  readonly isOrdered?: boolean;
  /** Whether the reader is billed for each request. */
  readonly requesterPays: boolean;
  /** One try, which may throw a `TransientError`. Read through `ObjectReader`, which resumes. */
  get(object: Location, request: GetRequest): Promise<GetReply>;
  /** `warn` is told of any field that could not be read. */
  stat(object: Location, signal?: AbortSignal, warn?: Reporter["warn"]): Promise<ObjectInfo>;
  /** As much of {@link stat} as one request gives, where that takes more. */
  head?(object: Location, signal?: AbortSignal): Promise<ObjectInfo>;
  list(request: PageRequest): Promise<Page>;
  /** Lets this many requests go together, even where the first would go alone to find the way. */
  allowBurst?(requests: number): void;
  /** How many requests for the object may go at once, where the server is to be spared. */
  requestsAtOnce?(object: Location): number | undefined;
  /** Whether a request for the object would be the first on a new TLS connection. */
  needsHandshake?(object: Location): boolean;
  /** Asks the user for what signing in needs, such as an MFA code, while that can still be done. */
  prepare?(): Promise<void>;
  /** Checks that an object exists, and makes a link to it that lasts so many seconds. */
  link?(object: Location, seconds: number, signal?: AbortSignal): Promise<ObjectLink>;
  /** The same location with a key that does not depend on the working directory. */
  resolve?(location: Location): Promise<Location>;
  /** A URL at which anyone can already read an object, if it has one. */
  publicUrl?(object: Location): string | undefined;
  /** Logs in and follows the redirects, so that another program need do neither. */
  download?(object: Location): Promise<Download>;
}

/** The part of a store that a listing needs. */
export type Lister = Pick<Store, "canSeek" | "isOrdered" | "list">;

/** Opens the store that holds a location. */
export interface Stores {
  of(location: Location): Promise<Store>;
}

/** Where a store reports what it does and what it had to leave out. */
export interface Reporter {
  /** Called with each request, and with where credentials came from. */
  log?: (line: string) => void;
  warn: (note: Note) => void;
  /** Told why the work is slow, while it is. Without it, that is a warning. */
  notice?: (sentence: string) => void;
  /** Asks the user. It gives undefined where that cannot be done. */
  ask?: (question: string) => Promise<string | undefined>;
}

/** A URL for an object, and the facts that decide how long and for whom it works. */
export interface ObjectLink {
  url: string;
  /** When the signature runs out, in milliseconds since 1970. Null for an unsigned link. */
  signedUntil: number | null;
  whyUnsigned: string;
  /** How to get a signed link, where this one is unsigned by choice. */
  hint?: Hint;
  /** When the signing credentials end, if they are temporary. */
  credentialsEnd?: number | "unknown";
  needsRestore: boolean;
  needsCustomerKey: boolean;
  requesterPays: boolean;
}

/** The info of an object about which nothing is known. */
export const NO_INFO: ObjectInfo = {
  size_bytes: null,
  last_modified: null,
  etag: null,
  content_type: null,
  content_encoding: null,
  storage_class: null,
  restore: null,
  expiration: null,
  encryption: null,
  kms_key_id: null,
  version_id: null,
  metadata: {},
  tags: null,
};

/** As much of an object's info as one request gives. */
export function headOf(store: Store, object: Location, signal?: AbortSignal): Promise<ObjectInfo> {
  return store.head?.(object, signal) ?? store.stat(object, signal);
}

/** An entry of which only the key is known. */
export function bareEntry(key: string, isFolder: boolean): Entry {
  return { key, isFolder, size: null, modified: null, storageClass: null, etag: null };
}

/** Whether a location can only be a folder. */
export function isFolder(store: Store, { key }: Location): boolean {
  return store.canList && isFolderKey(key);
}

/** The location of an entry that a listing of `base` gave. */
export function locationOf(base: Location, { key, version }: Entry): Location {
  if (isBucketList(base)) return { ...base, bucket: key.slice(0, -1) };
  return { scheme: base.scheme, bucket: base.bucket, key, versionId: version?.id };
}

/** Whether objects of this storage class need a restore before they can be read. */
export function isArchiveClass(storageClass: string | null): boolean {
  return storageClass === "GLACIER" || storageClass === "DEEP_ARCHIVE";
}

/** S3's order of keys, which is by UTF-8 bytes. JavaScript's differs above U+FFFF. */
export function compareKeys(a: string, b: string): number {
  const shared = sharedLength(a, b);
  if (shared === a.length || shared === b.length) return a.length - b.length;
  return utf8Rank(a.charCodeAt(shared)) - utf8Rank(b.charCodeAt(shared));
}

/** Orders URIs as listings give them, which for URLs is by their decoded names. */
export function compareUris(a: string, b: string): number {
  return compareKeys(decodedUri(a), decodedUri(b)) || compareKeys(a, b);
}

/** Orders entries as S3 does. */
export function byKey(a: { key: string }, b: { key: string }): number {
  return compareKeys(a.key, b.key);
}

/** The length of the start that two strings share. */
export function sharedLength(a: string, b: string): number {
  const max = Math.min(a.length, b.length);
  let length = 0;
  while (length < max && a.charCodeAt(length) === b.charCodeAt(length)) length++;
  return length;
}

function utf8Rank(unit: number): number {
  return unit >= 0xd800 && unit <= 0xdfff ? unit + 0x10000 : unit;
}
