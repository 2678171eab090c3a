import { cell, facts, remarks, type Section } from "../../base/section.ts";
import { byteSize, counted, grouped } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { wildcardTest } from "../../base/wildcard.ts";
import type { Format, OpenedObject, PartialResult, ReadOptions } from "../format.ts";
import { matchPaths, pathsOf } from "../shared/paths.ts";
import { entriesOf } from "./directory.ts";

/** An archive's directory, under its JSON names. */
interface ZipHeader {
  num_members: number;
  members: { name: string; size_bytes: number; compressed_bytes: number }[];
}

const MAX_LISTED = 200;

/** A zip archive of several members: one header, their list. */
export const format: Format<ZipHeader> = {
  read,
  report: ([header]) => header ? report(header) : [],
  lookup: ([header], keyword) => matchPaths(header && treeOf(header), keyword),
  names: ([header]) => pathsOf(header && treeOf(header)),
  summary: ([header]) => new Map(header ? [["members", header.num_members]] : []),
};

async function read(
  { source }: OpenedObject,
  found: PartialResult<ZipHeader>,
  options: ReadOptions,
): Promise<void> {
  const entries = await entriesOf(source, options);
  const passes = wildcardTest(options.keywords.length > 0 ? options.keywords : ["*"]);
  const members = entries.filter(({ name }) => passes(name))
    .map(({ name, size, compressedSize }) => ({
      name,
      size_bytes: size,
      compressed_bytes: compressedSize,
    }));
  if (options.query) {
    found.caveats = ["It is a zip archive of several members, whose headers were not read."];
  } else if (options.maxColumns < Infinity && members.length > MAX_LISTED) {
    const what = `Only the first ${MAX_LISTED} of ${grouped(members.length)} members are shown.`;
    found.omissions.push({ what, remedy: "Use --all for the rest, or -k to pick some." });
    members.length = MAX_LISTED;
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
    remarks(rows.length > 0 ? ["peek --member NAME shows a member's header."] : [], "dim"),
  ];
}

function treeOf({ num_members, members }: ZipHeader): Value {
  return new Map<string, Value>([["num_members", num_members], [
    "members",
    members.map(({ name }) => name),
  ]]);
}
