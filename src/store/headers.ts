import { isoTime } from "../base/units.ts";
import type { ResponseHead } from "../net/http.ts";
import { type ByteRange, type GetReply, NO_INFO, type ObjectInfo } from "./store.ts";

const METADATA_PREFIX = /^x-(amz|goog)-meta-/;

/** The reply to a range that holds no byte of the object. */
export const NO_BYTES: GetReply = { start: 0, size: null, etag: null, body: null };

/** The `Range` header, whose end is inclusive. The whole object needs none. */
export function rangeHeader(range: ByteRange): string | undefined {
  if ("suffix" in range) return `bytes=-${range.suffix}`;
  if (range.end !== undefined) return `bytes=${range.start}-${range.end - 1}`;
  return range.start > 0 ? `bytes=${range.start}-` : undefined;
}

/** Where a reply's body lies in the object. With no `Content-Range`, it is the whole object. */
function placeOfReply({ header }: ResponseHead): Pick<GetReply, "start" | "size"> {
  const [contentRange, length] = [header("content-range"), header("content-length")];
  if (!contentRange) return { start: 0, size: length === undefined ? null : Number(length) };
  // Lenient between the two numbers, since an empty object's reply may say `bytes 0--1/0`.
  const start = /^\D*(\d+)/.exec(contentRange)?.[1];
  const size = /\/(\d+)\s*$/.exec(contentRange)?.[1];
  return { start: Number(start ?? 0), size: size === undefined ? null : Number(size) };
}

/** A reply to a GET, as a store hands it on. */
export function replyOf(
  reply: ResponseHead & Pick<GetReply, "body" | "drop" | "release">,
): GetReply {
  const etag = reply.header("etag") || null;
  const { body, drop, release } = reply;
  const isWhole = !reply.header("content-range");
  return {
    ...placeOfReply(reply),
    etag,
    modified: modifiedOf(reply),
    isWhole,
    body,
    drop,
    release,
  };
}

/** Whether a reply has an object's bytes. A firewall's challenge may be a 202, and a 206 must say where it lies. */
export function isContent({ status, header }: ResponseHead): boolean {
  return status === 200 || (status === 206 && Boolean(header("content-range")));
}

function modifiedOf(head: ResponseHead): number | undefined {
  const modified = Date.parse(head.header("last-modified") ?? "");
  return Number.isNaN(modified) ? undefined : modified;
}

/** What a reply's headers say of an object, on any server. */
export function infoOfHeaders(head: ResponseHead): ObjectInfo {
  const header = (name: string) => head.header(name) ?? null;
  const modified = modifiedOf(head);
  const metadata = [...head.headers()].filter(([name]) => METADATA_PREFIX.test(name))
    .map(([name, value]) => [name.replace(METADATA_PREFIX, ""), value]);
  // Google decompresses a gzip-encoded object on the way, and then tells of the stored one apart.
  const storedSize = header("x-goog-stored-content-length");
  const storedEncoding = header("x-goog-stored-content-encoding")?.replace(/^identity$/, "");
  return {
    ...NO_INFO,
    size_bytes: storedSize ? Number(storedSize) : placeOfReply(head).size,
    last_modified: modified === undefined ? null : isoTime(modified),
    etag: header("etag")?.replaceAll('"', "") || null,
    content_type: header("content-type"),
    content_encoding: storedEncoding || header("content-encoding"),
    storage_class: header("x-amz-storage-class") ?? header("x-goog-storage-class"),
    restore: header("x-amz-restore"),
    encryption: header("x-amz-server-side-encryption"),
    version_id: header("x-amz-version-id"),
    metadata: Object.fromEntries(metadata),
  };
}
