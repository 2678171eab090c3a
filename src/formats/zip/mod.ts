import { cell, facts, type Section } from "../../base/section.ts";
import { byteSize, counted, grouped } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { wildcardTest } from "../../base/wildcard.ts";
import type { ArchiveOptions, Format, OpenedObject, PartialResult } from "../format.ts";
import { matchPaths } from "../shared/paths.ts";
import { fieldsOfMetadata, leavesOf } from "../shared/tree_part.ts";
import { entriesOf } from "./directory.ts";

/** An archive's directory, under its JSON names. */
export interface ZipHeader {
  num_members: number;
  members: { name: string; size_bytes: number; compressed_bytes: number }[];
}

/** A zip archive of several members: one header, their list. */
export const format: Format<ZipHeader, ArchiveOptions> = {
  read,
  report: ([header]) => header ? report(header) : [],
  parts: ([header]) => [{
    lookup: (keyword) => matchPaths(header && treeOf(header), keyword),
    keywords: () => leavesOf(header && treeOf(header)),
    field: fieldsOfMetadata({ names: () => header?.members.map(({ name }) => name) }),
  }],
  summary: ["num_members"],
};

async function read(
  { source }: OpenedObject,
  found: PartialResult<ZipHeader>,
  options: ArchiveOptions,
): Promise<void> {
  const entries = await entriesOf(source, options);
  const passes = wildcardTest(options.keywords.length > 0 ? options.keywords : ["*"]);
  const members = entries.filter(({ name }) => passes(name))
    .map(({ name, size, compressedSize }) => ({
      name,
      size_bytes: size,
      compressed_bytes: compressedSize,
    }));
  const { maxMembers = Infinity } = options;
  if (options.query) {
    found.caveats = ["It is a zip archive of several members, whose headers were not read."];
  } else if (members.length > maxMembers) {
    const what = `Only the first ${maxMembers} of ${grouped(members.length)} members are shown.`;
    found.omissions.push({ what, cap: { kind: "members" } });
    members.length = maxMembers;
  }
  found.headers.push({ num_members: entries.length, members });
}

function report({ num_members, members }: ZipHeader): Section[] {
  const columns = [
    { title: "Member", shrinksTo: 20, keepsEnd: true },
    { title: "Size", alignsRight: true },
    { title: "Compressed", alignsRight: true, dropRank: 1 },
  ];
  const rows = members.map(({ name, size_bytes, compressed_bytes }) => [
    cell(name, "key"),
    cell(byteSize(size_bytes), "number"),
    cell(byteSize(compressed_bytes), "dim"),
  ]);
  return [
    facts(cell(counted(num_members, "member"), "number")),
    { kind: "table", columns, rows },
    ...rows.length > 0 ? [{ kind: "hint", hint: { kind: "choose-member" } } as const] : [],
  ];
}

function treeOf({ num_members, members }: ZipHeader): Value {
  return new Map<string, Value>([["num_members", num_members], [
    "members",
    members.map(({ name }) => name),
  ]]);
}
