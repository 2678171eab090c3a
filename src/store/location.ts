import { Failure } from "../base/failure.ts";
import { withoutPassword } from "../base/secrets.ts";
import { hasGlob } from "../base/wildcard.ts";
import { nameOfArn, nameOfAwsUrl } from "./aws_names.ts";
import { globOfPath, keyOfPath, pathOfKey } from "./web_names.ts";

/** Where an object or a folder is. */
export interface Location {
  /** `web` is an http(s) URL with a path alone. A `link` has a query, and so opens one object only. */
  scheme: "s3" | "gs" | "file" | "web" | "link";
  /** For `web`, the origin with any login. Empty for paths and links, and for the bucket list. */
  bucket: string;
  /** The key, the path, a URL's decoded path or a whole link. Never normalised, except in a URL. */
  key: string;
  versionId?: string;
  /** The URL that an object was given by, which is then what output calls it. */
  url?: { text: string; key: string; isGlob?: boolean };
}

/** The location above every bucket. */
export const BUCKET_LIST: Location = { scheme: "s3", bucket: "", key: "" };

const FORMS = "Use s3://bucket/key, gs://bucket/key, a local path, or a file:// or http(s):// URL.";
const VERSION_SUFFIX = /\?versionId=([^?/]+)$/;
/** What a click on a column's title adds to the address of an index page. */
const SORT_QUERY = /(?<=\/)\?C=[NMSD][;&]O=[AD]$/;

/** Reads what the user typed. */
export function parseLocation(typed: string): Location {
  const text = typed.trim();
  if (!text) throw new Failure("usage", "The location is empty", FORMS);
  const [, scheme, rest = ""] = /^([a-z][a-z0-9+.-]*):\/\/(.*)$/is.exec(text) ?? [];
  switch (scheme?.toLowerCase()) {
    case undefined: {
      const named = nameOfArn(text, false);
      return named ? { scheme: "s3", ...named } : { scheme: "file", bucket: "", key: typed };
    }
    case "s3":
    case "s3a":
    case "s3n":
      return parseS3(rest);
    case "gs":
    case "gcs":
      return parseGs(rest);
    case "file":
      return { scheme: "file", bucket: "", key: pathOfFileUrl(text) };
    case "http":
    case "https":
      if (!URL.canParse(text)) {
        throw new Failure("usage", `Not a valid URL: ${withoutPassword(text)}`, FORMS);
      }
      return parseUrl(text.replace(SORT_QUERY, ""));
    default:
      throw new Failure("usage", `Unknown kind of location: ${scheme}://`, FORMS);
  }
}

function parseS3(rest: string): Location {
  if (!rest) return BUCKET_LIST;
  const arn = nameOfArn(rest, true);
  const bucket = arn?.bucket ?? rest.split("/", 1)[0] ?? "";
  if (!arn) checkBucketName(bucket);
  const key = arn?.key ?? rest.slice(bucket.length + 1);
  const version = VERSION_SUFFIX.exec(key);
  if (!version) return { scheme: "s3", bucket, key };
  return { scheme: "s3", bucket, key: key.slice(0, version.index), versionId: version[1] };
}

function parseGs(rest: string): Location {
  const bucket = rest.split("/", 1)[0] ?? "";
  if (!bucket) throw new Failure("usage", "The location names no bucket", "Use gs://bucket/.");
  checkBucketName(bucket);
  return { scheme: "gs", bucket, key: rest.slice(bucket.length + 1) };
}

function checkBucketName(bucket: string): void {
  // A colon separates tenant from bucket on Ceph.
  if (/^[\w][\w.:-]*$/.test(bucket)) return;
  const rule = "A bucket's name has letters, digits, dots and hyphens, and no wildcards.";
  throw new Failure("usage", `Not a valid bucket name: "${bucket}"`, rule);
}

function parseUrl(text: string): Location {
  if (/[?#]/.test(text)) return { scheme: "link", bucket: "", key: text };
  const { protocol, username, password, host, pathname } = new URL(text);
  const bucket = `${protocol}//${username || password ? `${username}:${password}@` : ""}${host}`;
  const typedPath = text.replace(/^[^/]*\/\/[^/]*\/?/, "");
  const isGlob = hasGlob(typedPath);
  const key = isGlob ? globOfPath(typedPath) : keyOfPath(pathname.slice(1));
  return { scheme: "web", bucket, key, url: { text, key, isGlob } };
}

function pathOfFileUrl(text: string): string {
  const [, path] = /^file:\/\/(?:localhost)?(\/.*)$/is.exec(text) ?? [];
  if (!path) {
    throw new Failure("usage", `Not a local file URL: ${text}`, "Use file:///absolute/path.");
  }
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** The text that names a location, and that {@link parseLocation} reads back. A URL loses its password. */
export function uriOf(location: Location): string {
  const { scheme, bucket, key, versionId, url } = location;
  if (scheme === "file") return key;
  if (scheme === "web" || scheme === "link") return withoutPassword(urlOf(location));
  if (url?.key === key) return url.text;
  if (!bucket) return "s3://";
  return `${scheme}://${bucket}/${key}${versionId ? `?versionId=${versionId}` : ""}`;
}

/** The URL of a location on the web, with any password, and as it was typed if it was. */
export function urlOf({ scheme, bucket, key, url }: Location): string {
  if (scheme === "link") return key;
  return url?.key === key ? url.text : `${bucket}/${pathOfKey(key)}`;
}

/** A location for messages and titles. A URL loses its query, which is a bearer token. */
export function labelOf(location: Location): string {
  const isUrl = location.scheme === "link" || location.url?.key === location.key;
  return isUrl ? uriOf(location).replace(/[?#].*/s, "") : uriOf(location);
}

/** Whether a location's key has wildcards that count as such. Those of a URL that is escaped do not. */
export function isGlob({ scheme, key, url, versionId }: Location): boolean {
  if (scheme === "link" || versionId) return false;
  return (scheme === "web" ? url?.isGlob === true : !url) && hasGlob(key);
}

/** Whether a location is in a bucket, where any start of a name can be listed. */
export function isInBucket({ scheme }: Location): boolean {
  return scheme === "s3" || scheme === "gs";
}

/** Whether a location is in a bucket, and was given by its URL. */
export function isPasted({ scheme, url }: Location): boolean {
  return scheme === "s3" && url !== undefined;
}

/** What a pattern matches at the end of a location as it was typed, and the location without that. */
export function splitSuffix(
  location: Location,
  pattern: RegExp,
): { plain: Location; suffix: RegExpExecArray } | undefined {
  const isWeb = location.scheme === "web";
  const text = isWeb ? urlOf(location) : location.key;
  const suffix = pattern.exec(text);
  if (!suffix) return;
  const rest = text.slice(0, suffix.index);
  return { plain: isWeb ? parseUrl(rest) : { ...location, key: rest }, suffix };
}

/** A URI as a listing would spell it, since a URL's names can be escaped in several ways. */
export function listedUriOf(uri: string): string {
  const location = /^https?:/i.test(uri) && URL.canParse(uri) ? parseUrl(uri) : undefined;
  return location ? uriOf({ ...location, url: undefined }) : uri;
}

/** A URI with a URL's names decoded, so that it sorts and matches as its key does. */
export function decodedUri(uri: string): string {
  return uri.startsWith("http") && /^https?:\/\/.*%/s.test(uri) ? keyOfPath(uri) : uri;
}

/** Whether this is the location above every bucket. */
export function isBucketList(location: Location): boolean {
  return location.scheme === "s3" && !location.bucket;
}

/** Whether nothing lies above a location that can be listed. */
export function isTop({ scheme, bucket, key }: Location): boolean {
  if (scheme === "s3") return !bucket;
  return key === (scheme === "file" ? "/" : "");
}

/** What to call the server or the disk that holds a location, in a message. */
export function hostOf({ scheme, bucket, key }: Location): string {
  if (scheme === "web" || scheme === "link") return new URL(bucket || key).host;
  return scheme === "file" ? key : `${scheme}://${bucket}`;
}

/** A location's whole path as a table's metadata would write it, less the scheme and first slash. */
export function absolutePathOf({ scheme, bucket, key }: Location): string {
  if (scheme === "web") return `${new URL(bucket).host}/${key}`;
  if (scheme !== "file") return `${bucket}/${key}`;
  return (key.startsWith("/") ? key : `${Deno.cwd()}/${key}`).slice(1);
}

/**
 * The location that some text names, seen from a folder: a whole URI, a key from the root after `/`,
 * or a name in that folder. Undefined for a link that is not one of AWS's.
 */
export function resolveLocation(from: Location, text: string): Location | undefined {
  if (/^\s*((s3[an]?|gc?s|file|https?):\/\/|arn:)/i.test(text)) {
    const { scheme, bucket, key } = parseLocation(text);
    const name = nameOfAwsUrl(text.trim());
    if (name) return { scheme: "s3", bucket: name.bucket, key: name.key };
    return scheme === "link" ? undefined : { scheme, bucket, key };
  }
  if (isBucketList(from)) return parseLocation(`s3://${text.trim()}`);
  if (!text.startsWith("/")) return { ...from, key: folderOf(from.key) + text };
  return { ...from, key: from.scheme === "file" ? text : text.slice(1) };
}

/** Whether a key can only be a folder. */
export function isFolderKey(key: string): boolean {
  return key === "" || key.endsWith("/");
}

/** A key up to and including its last slash: `a/` for `a/b`, and `a/b/` for itself. */
export function folderOf(key: string): string {
  return key.slice(0, key.lastIndexOf("/") + 1);
}

/** What follows a key's last slash. */
export function baseNameOf(key: string): string {
  return key.slice(key.lastIndexOf("/") + 1);
}

/** The name of an object or a folder: `b` for both `a/b` and `a/b/`. */
export function lastNameOf(key: string): string {
  return baseNameOf(key.replace(/\/$/, ""));
}

/** The folder that holds a key: `a/` for both `a/b` and `a/b/`. */
export function parentOf(key: string): string {
  return folderOf(key.slice(0, -1));
}

/** Every folder above a key, the nearest first. The last is the root. */
export function* foldersAbove(key: string): Generator<string> {
  for (let folder = folderOf(key);; folder = parentOf(folder)) {
    yield folder;
    if (folder === "" || folder === "/") return;
  }
}
