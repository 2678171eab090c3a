/**
 * A fast path for the rows of a listing. The SDK's general XML reader takes about 16 ms for a page
 * of 1,000 keys, which would bound a parallel listing. Rows of the plain shape that stores send
 * are lifted out here; the envelope, and any page with something unusual, stay with the SDK.
 * @module
 */
import type { _Object, ListObjectsV2Command, ObjectStorageClass } from "@aws-sdk/client-s3";
import { HttpResponse } from "@smithy/core/protocols";
import { Readable } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import { bodyOf } from "../net/transport.ts";

const OPEN = "<Contents>";
const CLOSE = "</Contents>";
/** A row as AWS writes it. One match costs a third of looking for each field. */
const USUAL_ROW = new RegExp(
  "^<Key>([^<&]*)</Key><LastModified>([^<&]+)</LastModified><ETag>&quot;([^<&]+)&quot;</ETag>" +
    "(?:<Checksum\\w+>\\w+</Checksum\\w+>)*<Size>(\\d+)</Size><StorageClass>(\\w+)</StorageClass>$",
);
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** The `<Contents>` rows of a listing, and the document without them. Undefined if in doubt. */
export function liftRows(xml: string): { rows: _Object[]; rest: string } | undefined {
  if (xml.includes("<!")) return;
  const rows: _Object[] = [];
  let rest = "";
  let done = 0;
  for (let start = xml.indexOf(OPEN); start >= 0; start = xml.indexOf(OPEN, done)) {
    const end = xml.indexOf(CLOSE, start);
    const row = end < 0 ? undefined : readRow(xml.slice(start + OPEN.length, end));
    if (!row) return;
    rows.push(row);
    rest += xml.slice(done, start);
    done = end + CLOSE.length;
  }
  rest += xml.slice(done);
  return rest.includes("<Contents") ? undefined : { rows, rest };
}

function readRow(row: string): _Object | undefined {
  const usual = USUAL_ROW.exec(row);
  if (usual) {
    const [, Key, modified = "", ETag, size, StorageClass] = usual;
    return {
      Key,
      LastModified: new Date(modified),
      ETag,
      Size: Number(size),
      StorageClass: StorageClass as ObjectStorageClass,
    };
  }
  const Key = textOf(row, "<Key>");
  if (Key === undefined) return;
  const modified = textOf(row, "<LastModified>");
  const size = textOf(row, "<Size>");
  return {
    Key,
    LastModified: modified ? new Date(modified) : undefined,
    ETag: textOf(row, "<ETag>"),
    Size: size ? Number(size) : undefined,
    StorageClass: textOf(row, "<StorageClass>") as ObjectStorageClass | undefined,
  };
}

function textOf(row: string, tag: string): string | undefined {
  const start = row.indexOf(tag);
  if (start < 0) return;
  const text = row.slice(start + tag.length, row.indexOf("<", start + tag.length));
  return text.includes("&")
    ? text.replace(/&(#x[\da-f]{1,6}|#\d{1,7}|[a-z]+);/gi, decodeEntity)
    : text;
}

function decodeEntity(entity: string, name: string): string {
  if (!name.startsWith("#")) {
    return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] ?? entity : entity;
  }
  const codePoint = Number(name.replace("#", "0"));
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : entity;
}

/** Makes a list command read its rows through {@link liftRows}. */
export function withFastRows(command: ListObjectsV2Command, host: string): ListObjectsV2Command {
  let rows: _Object[] | undefined;
  // The lowest priority runs nearest the wire, and so sees the reply before the SDK's reader.
  command.middlewareStack.add((next) => async (args) => {
    const result = await next(args);
    const { response } = result;
    if (HttpResponse.isInstance(response) && response.statusCode === 200) {
      // Decoding each chunk at once lets it be freed young, which keeps a long listing's memory low.
      const decoder = new StringDecoder();
      let xml = "";
      for await (const chunk of bodyOf(response.body, host)) xml += decoder.write(chunk);
      const lifted = liftRows(xml);
      rows = lifted?.rows;
      response.body = Readable.from([new TextEncoder().encode(lifted?.rest ?? xml)]);
    }
    return result;
  }, { step: "deserialize", priority: "low" });
  command.middlewareStack.add((next) => async (args) => {
    const result = await next(args);
    if (rows) result.output.Contents = rows;
    return result;
  }, { step: "initialize" });
  return command;
}
