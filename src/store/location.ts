import { Failure } from "../base/failure.ts";
import { withoutPassword } from "../base/secrets.ts";
import { nameOfArn, nameOfAwsUrl } from "./aws_names.ts";

/** Where an object or a folder is. */
export interface Location {
  scheme: "s3" | "file" | "http";
  /** Empty for paths and URLs, and for the bucket list. */
  bucket: string;
  /** The S3 key, the path or the whole URL. Never normalised. */
  key: string;
  versionId?: string;
  /** The URL that an S3 object was given by, which is then what output calls it. */
  url?: { text: string; key: string };
}

/** The place above every bucket. */
export const BUCKET_LIST: Location = { scheme: "s3", bucket: "", key: "" };

const FORMS = "Use s3://bucket/key, a local path, or a file:// or http(s):// URL.";
const VERSION_SUFFIX = /\?versionId=([^?/]+)$/;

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
    case "file":
      return { scheme: "file", bucket: "", key: pathOfFileUrl(text) };
    case "http":
    case "https":
      if (!URL.canParse(text)) {
        throw new Failure("usage", `Not a valid URL: ${withoutPassword(text)}`, FORMS);
      }
      return { scheme: "http", bucket: "", key: text };
    default:
      throw new Failure("usage", `Unknown kind of location: ${scheme}://`, FORMS);
  }
}

function parseS3(rest: string): Location {
  if (!rest) return BUCKET_LIST;
  const arn = nameOfArn(rest, true);
  const bucket = arn?.bucket ?? rest.split("/", 1)[0] ?? "";
  // A colon separates tenant from bucket on Ceph.
  if (!arn && !/^[\w][\w.:-]*$/.test(bucket)) {
    const rule = "A bucket's name has letters, digits, dots and hyphens, and no wildcards.";
    throw new Failure("usage", `Not a valid bucket name: "${bucket}"`, rule);
  }
  const key = arn?.key ?? rest.slice(bucket.length + 1);
  const version = VERSION_SUFFIX.exec(key);
  if (!version) return { scheme: "s3", bucket, key };
  return { scheme: "s3", bucket, key: key.slice(0, version.index), versionId: version[1] };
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
export function uriOf({ scheme, bucket, key, versionId, url }: Location): string {
  if (scheme !== "s3") return scheme === "http" ? withoutPassword(key) : key;
  if (url?.key === key) return url.text;
  if (!bucket) return "s3://";
  return `s3://${bucket}/${key}${versionId ? `?versionId=${versionId}` : ""}`;
}

/** A location for messages and titles. A URL loses its query, which is a bearer token. */
export function labelOf(location: Location): string {
  const isUrl = location.scheme === "http" || location.url?.key === location.key;
  return isUrl ? uriOf(location).replace(/[?#].*/s, "") : uriOf(location);
}

/** Whether this is the place above every bucket. */
export function isBucketList(location: Location): boolean {
  return location.scheme === "s3" && !location.bucket;
}

/** Whether nothing lies above a location: it is the bucket list, or the root of the disk. */
export function isTop(location: Location): boolean {
  return isBucketList(location) || (location.scheme === "file" && location.key === "/");
}

/** What to call the server or the disk that holds a location, in a message. */
export function hostOf({ scheme, bucket, key }: Location): string {
  if (scheme === "http") return new URL(key).host;
  return scheme === "s3" ? `s3://${bucket}` : key;
}

/** A location's whole path as a table's metadata would write it, less the scheme and first slash. */
export function absolutePathOf({ scheme, bucket, key }: Location): string {
  if (scheme === "s3") return `${bucket}/${key}`;
  return (key.startsWith("/") ? key : `${Deno.cwd()}/${key}`).slice(1);
}

/**
 * The location that some text names, seen from a folder: a whole URI, a key from the root after `/`,
 * or a name in that folder. Undefined for a URL that is not one of AWS's.
 */
export function resolveLocation(from: Location, text: string): Location | undefined {
  if (/^\s*((s3[an]?|file|https?):\/\/|arn:)/i.test(text)) {
    const { scheme, bucket, key } = parseLocation(text);
    if (scheme !== "http") return { scheme, bucket, key };
    const name = nameOfAwsUrl(key);
    return name && { scheme: "s3", bucket: name.bucket, key: name.key };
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
