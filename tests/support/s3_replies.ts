import type { IncomingHttpHeaders } from "node:http";
import type { Bucket, StoredObject } from "./bucket.ts";
import { type Body, sparse } from "./content.ts";
import { document, element, objectsXml, type Quirks, versionsXml } from "./s3_xml.ts";

/** A request, as the test server understands it. */
export interface S3Request {
  method: string;
  bucket: string;
  key: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  /** Who signed it, and for which region. The signature itself is not checked. */
  accessKey?: string;
  region?: string;
}

/** What to send. */
export interface Reply {
  status: number;
  headers?: Record<string, string>;
  body?: Body;
}

/** An error as S3 sends it. */
export function s3Error(status: number, code: string, message = code, headers = {}): Reply {
  return {
    status,
    headers,
    body: document("Error", element("Code", code), element("Message", message)),
  };
}

const DENIED = s3Error(403, "AccessDenied", "Access Denied");

/** S3's answer to a request. */
export function replyTo(request: S3Request, buckets: Map<string, Bucket>, quirks: Quirks): Reply {
  const { key, query, headers, accessKey, region } = request;
  if (request.method !== "GET" && request.method !== "HEAD") {
    return s3Error(405, "MethodNotAllowed");
  }
  if (!request.bucket) {
    const date = element("CreationDate", "2025-03-01T09:00:00.000Z");
    const rows = [...buckets.keys()].sort().map((name) =>
      `<Bucket>${element("Name", name)}${date}</Bucket>`
    );
    return accessKey
      ? {
        status: 200,
        body: document("ListAllMyBucketsResult", `<Buckets>${rows.join("")}</Buckets>`),
      }
      : DENIED;
  }
  const bucket = buckets.get(request.bucket);
  if (!bucket) return s3Error(404, "NoSuchBucket");
  const { rules } = bucket;
  if (rules.region && region && region !== rules.region) {
    return s3Error(301, "PermanentRedirect", "Use the bucket's region", {
      "x-amz-bucket-region": rules.region,
    });
  }
  const pays = (headers["x-amz-request-payer"] ?? query.get("x-amz-request-payer")) === "requester";
  if ((!accessKey && !rules.isPublic) || (rules.requesterPays && !pays)) return DENIED;
  if (!key) {
    if (rules.denies?.("ListBucket", query.get("prefix") ?? "")) return DENIED;
    return {
      status: 200,
      body: (query.has("versions") ? versionsXml : objectsXml)(bucket, query, quirks),
    };
  }
  if (rules.denies?.(query.has("tagging") ? "GetObjectTagging" : "GetObject", key)) return DENIED;
  const versionId = query.get("versionId");
  const object = bucket.versionsOf(key).find((version) =>
    !versionId || version.versionId === versionId
  );
  if (object?.isDeleteMarker && versionId) return s3Error(405, "MethodNotAllowed");
  if (!object || object.isDeleteMarker) {
    return rules.denies?.("ListBucket", key)
      ? DENIED
      : s3Error(404, versionId ? "NoSuchVersion" : "NoSuchKey");
  }
  if (!query.has("tagging")) return objectReply(request, object, quirks);
  const tags = Object.entries(object.tags ?? {}).map(([name, value]) =>
    `<Tag>${element("Key", name)}${element("Value", value)}</Tag>`
  );
  return { status: 200, body: document("Tagging", `<TagSet>${tags.join("")}</TagSet>`) };
}

function objectReply({ method, headers }: S3Request, object: StoredObject, quirks: Quirks): Reply {
  const { content, storageClass, customerKey } = object;
  const etag = `"${object.etag}"`;
  if (customerKey !== headers["x-amz-server-side-encryption-customer-key"]) {
    return s3Error(
      400,
      "InvalidRequest",
      "The object was stored using a form of Server Side Encryption",
    );
  }
  if (method === "GET" && storageClass === "GLACIER") return s3Error(403, "InvalidObjectState");
  if (headers["if-match"] && headers["if-match"] !== etag) {
    return s3Error(412, "PreconditionFailed");
  }
  const sent = {
    "content-type": "application/octet-stream",
    "x-amz-version-id": object.versionId,
    ...!quirks.isTerse && { etag, "last-modified": new Date(object.modified).toUTCString() },
    ...storageClass && { "x-amz-storage-class": storageClass },
    ...customerKey && { "x-amz-server-side-encryption-customer-algorithm": "AES256" },
    ...object.headers,
  };
  const { size } = content;
  const [range, first, last] = /^bytes=(\d*)-(\d*)$/.exec(headers.range ?? "") ?? [];
  if (!range || quirks.ignoresRange || (size === 0 && quirks.emptyRange === 200)) {
    return { status: 200, headers: sent, body: content };
  }
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(Number(last) + 1, size) : size;
  if (start >= size && (size > 0 || quirks.emptyRange !== 206)) return s3Error(416, "InvalidRange");
  return {
    status: 206,
    headers: { ...sent, "content-range": `bytes ${start}-${end - 1}/${size}` },
    body: size === 0
      ? sparse(0)
      : { size: end - start, read: (from, to) => content.read(start + from, start + to) },
  };
}
