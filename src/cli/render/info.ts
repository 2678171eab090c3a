import { cell, pairs, type Section } from "../../base/section.ts";
import { byteSize, counted } from "../../base/units.ts";
import type { ObjectInfo } from "../../store/store.ts";

/** What `stat` shows a person. Fields that the store does not give are left out. */
export function infoSection(info: ObjectInfo): Section {
  const { size_bytes: size, restore } = info;
  const listed = (label: string, values: Record<string, string> | null) =>
    Object.entries(values ?? {}).map(([key, value], at) => [at ? "" : label, `${key} = ${value}`]);
  const rows = [
    ["Size", size === null ? null : `${byteSize(size)} (${counted(size, "byte")})`],
    ["Modified", info.last_modified],
    ["ETag", info.etag],
    ["Content type", info.content_type],
    ["Encoding", info.content_encoding],
    ["Class", info.storage_class],
    ["Restore", restore && describeRestore(restore)],
    ["Expiration", info.expiration],
    ["Encryption", info.encryption],
    ["KMS key", info.kms_key_id],
    ["Version", info.version_id],
    ...listed("Metadata", info.metadata),
    ...listed("Tags", info.tags),
  ];
  return pairs(rows.flatMap(([label, value]) => value ? [[cell(label, "key"), cell(value)]] : []));
}

function describeRestore(header: string): string {
  if (header.includes('ongoing-request="true"')) return "in progress";
  const until = /expiry-date="([^"]+)"/.exec(header)?.[1];
  return until ? `restored until ${until}` : header;
}
