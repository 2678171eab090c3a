import { Failure } from "../../base/failure.ts";
import { cell, facts, type Section } from "../../base/section.ts";
import { byteSize, counted } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { wildcardTest } from "../../base/wildcard.ts";
import type { FormatBase } from "../format.ts";
import type { ArchiveOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import { asItIs, savingBy } from "../saving.ts";
import { sidecarPart } from "../sidecars.ts";
import { matchPaths } from "./paths.ts";
import { fieldsOfMetadata, leavesOf } from "./tree_part.ts";

/** An archive's members, under their JSON names. `Unknown` is null where a figure may not be known. */
export interface Archive<Unknown = never> {
  num_members: number | Unknown;
  members: { name: string; size_bytes: number; compressed_bytes: number | Unknown }[];
}

/** The same as an index keeps it. */
interface SavedArchive {
  num_members: number | null;
  members: { name: string; size_bytes: number; compressed_bytes: number | null }[];
}

/** The report and the keywords that archives share. */
export const ARCHIVE_FORMAT: FormatBase<Archive<null>, ArchiveOptions> = {
  report: ([header]) => header ? report(header) : [],
  parts: ([header]) => [{
    lookup: (keyword) => matchPaths(header && treeOf(header), keyword),
    keywords: () => leavesOf(header && treeOf(header)),
    ...fieldsOfMetadata({ names: () => header?.members.map(({ name }) => name) }),
  }],
  summary: ["num_members"],
  saving: () => savingBy(asItIs<Archive<null>, SavedArchive>()),
};

/** Whether a member is one of the notes that macOS adds, or a checksum that Hadoop does. */
export function isHiddenMember(name: string): boolean {
  return /(^|\/)\.[^/]/.test(name) && sidecarPart(name) !== undefined;
}

/** A test for the members that the keywords pick. */
export function memberTest({ keywords }: ArchiveOptions): (name: string) => boolean {
  return wildcardTest(keywords.length > 0 ? keywords : ["*"]);
}

/** A test for the members that a name may stand for: it may be a pattern, and may leave out folders. */
export function looseNameTest(typed: string): (name: string) => boolean {
  return wildcardTest([typed, `*/${typed}`]);
}

/** The one member that a name stands for. */
export function memberNamed<T extends { name: string }>(members: T[], typed: string): T {
  const passes = looseNameTest(typed);
  const exact = members.find(({ name }) => name === typed);
  const matches = exact ? [exact] : members.filter(({ name }) => passes(name));
  if (matches[0] && matches.length === 1) return matches[0];
  const count = matches.length > 0 ? counted(matches.length, "member") : "no member";
  throw new Failure("usage", `The archive has ${count} named ${typed}`, "", {
    kind: "list-members",
  });
}

/** Tells a scan that it has not looked inside. */
export function noteUnreadMembers(found: PartialResult<unknown>, label: string): void {
  found.caveats = [`It is a ${label} archive of several members, whose headers were not read.`];
}

function report({ num_members, members }: Archive<null>): Section[] {
  const columns = [
    { title: "Member", shrinksTo: 20, keepsEnd: true },
    { title: "Size", alignsRight: true },
    { title: "Compressed", alignsRight: true, dropRank: 1 },
  ];
  const isCompressed = members.some((one) => one.compressed_bytes !== one.size_bytes);
  const rows = members.map(({ name, size_bytes, compressed_bytes }) => [
    cell(name, "key"),
    cell(byteSize(size_bytes), "number"),
    cell(isCompressed && compressed_bytes !== null ? byteSize(compressed_bytes) : "", "dim"),
  ]);
  return [
    facts(
      num_members === null
        ? cell("members not counted", "dim")
        : cell(counted(num_members, "member"), "number"),
    ),
    { kind: "table", columns, rows },
    ...rows.length > 0 ? [{ kind: "hint", hint: { kind: "choose-member" } } as const] : [],
  ];
}

function treeOf({ num_members, members }: Archive<null>): Value {
  return new Map<string, Value>([
    ["num_members", num_members],
    ["members", members.map(({ name }) => name)],
  ]);
}
