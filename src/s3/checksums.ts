import type { ResponseHead } from "../net/http.ts";
import type { StoredChecksum } from "../store/store.ts";

/** That of an upload in parts has `-` and their number after it, and is a digest of the parts' digests. */
const BASE64 = /^[A-Za-z\d+/]+={0,2}$/;

/** The digests of a whole object in a reply's headers. `etag` is unset where the store's tags are never MD5s. */
export function checksumsIn(head: ResponseHead, etag: StoredChecksum["etag"]): StoredChecksum[] {
  const { header } = head;
  // Google decompresses such an object on the way, and its digests are of the stored one.
  if (header("x-goog-stored-content-encoding") === "gzip" && !header("content-encoding")) return [];
  const isComposite = header("x-amz-checksum-type") === "COMPOSITE";
  const stated = [
    ...[...head.headers()].flatMap(([name, value]) => {
      const algorithm = /^x-amz-checksum-(?!type$|mode$|algorithm$)(\w+)$/.exec(name)?.[1];
      return algorithm && !isComposite ? [[algorithm, value]] : [];
    }),
    ...(header("x-goog-hash") ?? "").split(",").map((pair) => pair.trim().split(/=(.*)/)),
  ].flatMap(([algorithm = "", value = ""]) =>
    BASE64.test(value) && value.length % 4 === 0
      ? [{ algorithm, digest: Uint8Array.fromBase64(value).toHex() }]
      : []
  );
  const digest = /^"?([\da-f]{32})"?$/i.exec(header("etag") ?? "")?.[1]?.toLowerCase();
  const hasOwnKey = header("x-amz-server-side-encryption-customer-algorithm") ||
    header("x-amz-server-side-encryption")?.startsWith("aws:");
  if (!digest || !etag || hasOwnKey) return stated;
  return [...stated, {
    algorithm: "md5",
    digest,
    etag: header("server") === "AmazonS3" ? "promised" : etag,
  }];
}
