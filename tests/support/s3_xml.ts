import type { Bucket, StoredObject } from "./bucket.ts";

/** Ways in which real stores depart from S3. */
export interface Quirks {
  ignoresStartAfter?: boolean;
  /** Left in front of the key to start after, as by a proxy that takes it off the prefix alone. */
  startAfterPrefix?: string;
  ignoresEncoding?: boolean;
  ignoresRange?: boolean;
  /** No ETag and no date, in listings and on objects. */
  isTerse?: boolean;
  /** The answer to a range of an empty object. S3's is 416. */
  emptyRange?: 200 | 206;
  /** The most entries on a page. */
  pageSize?: number;
}

/** An XML element with text in it. */
export function element(name: string, text: unknown): string {
  const escaped = String(text).replace(
    /[&<>\p{Cc}]/gu,
    (character) => `&#${character.charCodeAt(0)};`,
  );
  return `<${name}>${escaped}</${name}>`;
}

/** An XML document. */
export function document(root: string, ...parts: (string | false | undefined)[]): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n<${root}>${
    parts.filter(Boolean).join("")
  }</${root}>`;
}

function listing(query: URLSearchParams, quirks: Quirks) {
  const encodes = query.get("encoding-type") === "url" && !quirks.ignoresEncoding;
  const name = (tag: string, key: string) => {
    if (/^[\w./-]*$/.test(key)) return `<${tag}>${key}</${tag}>`;
    return element(
      tag,
      encodes ? encodeURIComponent(key).replaceAll("%20", "+").replaceAll("%2F", "/") : key,
    );
  };
  return {
    prefix: query.get("prefix") ?? "",
    delimiter: query.get("delimiter") ?? "",
    most: Math.min(Number(query.get("max-keys") ?? 1000), quirks.pageSize ?? 1000),
    name,
    echo: name("Prefix", query.get("prefix") ?? "") +
      (encodes ? element("EncodingType", "url") : ""),
    folder: (key: string) => `<CommonPrefixes>${name("Prefix", key)}</CommonPrefixes>`,
    facts: ({ key, modified, etag, content, storageClass = "STANDARD" }: StoredObject) =>
      name("Key", key) +
      (quirks.isTerse
        ? ""
        : `<LastModified>${modified}</LastModified><ETag>&quot;${etag}&quot;</ETag>`) +
      `<Size>${content.size}</Size><StorageClass>${storageClass}</StorageClass>`,
  };
}

/** A page of ListObjectsV2, or of the older ListObjects. */
export function objectsXml(bucket: Bucket, query: URLSearchParams, quirks: Quirks): string {
  const { prefix, delimiter, most, name, echo, folder, facts } = listing(query, quirks);
  const token = query.get("continuation-token");
  const asked = quirks.ignoresStartAfter ? null : query.get("start-after") ?? query.get("marker");
  const startAfter = asked && (quirks.startAfterPrefix ?? "") + asked;
  // The token has a plus and a percent sign, which a client must not decode.
  const after = token ? decodeURIComponent(token.slice("t+%20".length)) : startAfter ?? "";
  const [objects, folders]: [string[], string[]] = [[], []];
  let last = "";
  let isTruncated = false;
  for (const item of bucket.list(prefix, delimiter, after)) {
    if (typeof item !== "string" && item.isDeleteMarker) continue;
    if ((isTruncated = objects.length + folders.length === most)) break;
    if (typeof item === "string") folders.push(folder(item));
    else objects.push(`<Contents>${facts(item)}</Contents>`);
    last = typeof item === "string" ? item : item.key;
  }
  const next = query.has("list-type")
    ? element("NextContinuationToken", `t+%20${encodeURIComponent(last)}`)
    : name("NextMarker", last);
  const counts = element("KeyCount", objects.length + folders.length) +
    element("IsTruncated", isTruncated);
  return document(
    "ListBucketResult",
    echo,
    counts,
    isTruncated && next,
    objects.join(""),
    folders.join(""),
  );
}

/** A page of ListObjectVersions. It never ends among one key's versions. */
export function versionsXml(bucket: Bucket, query: URLSearchParams, quirks: Quirks): string {
  const { prefix, delimiter, most, name, echo, folder, facts } = listing(query, quirks);
  const items = [...bucket.list(prefix, delimiter, query.get("key-marker") ?? "")];
  const rows = items.slice(0, most).map((item) =>
    typeof item === "string" ? folder(item) : bucket.versionsOf(item.key).map((version, index) => {
      const tag = version.isDeleteMarker ? "DeleteMarker" : "Version";
      return `<${tag}>${facts(version)}${element("VersionId", version.versionId)}${
        element("IsLatest", index === 0)
      }</${tag}>`;
    }).join("")
  );
  const last = items.length > most ? items[most - 1] : undefined;
  const next = last && name("NextKeyMarker", typeof last === "string" ? last : last.key);
  return document("ListVersionsResult", echo, element("IsTruncated", Boolean(last)), next, ...rows);
}
