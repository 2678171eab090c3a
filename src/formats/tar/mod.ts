import { byteSize, counted, grouped } from "../../base/units.ts";
import { sizeOf } from "../../store/tape.ts";
import type { Format, OpenedObject } from "../format.ts";
import type { ArchiveOptions } from "../options.ts";
import type { Omission, PartialResult } from "../result.ts";
import { type Archive, ARCHIVE_FORMAT, memberTest, noteUnreadMembers } from "../shared/archive.ts";
import { MAX_DECOMPRESSED, TarContents } from "./contents.ts";
import { TarHeaders } from "./headers.ts";

/** A tar archive of several members: one header, their list. */
export const format: Format<Archive<null>, ArchiveOptions> = {
  ...ARCHIVE_FORMAT,
  read,
  checks: () => ({
    async checkFile({ source, findings }) {
      // Each header lies after the data before it, and so shows those to be there.
      for (const headers = new TarHeaders(source); await headers.next(););
      findings.add("members");
      await sizeOf(source);
    },
  }),
  archive: () => ({
    member: (source, wanted) =>
      wanted ? TarContents.of(source).named(wanted) : TarContents.of(source).only(),
  }),
};

async function read(
  { source }: OpenedObject,
  found: PartialResult<Archive<null>>,
  options: ArchiveOptions,
): Promise<void> {
  const contents = TarContents.of(source);
  const archive: Archive<null> = { num_members: null, members: [] };
  try {
    const omission = await list(contents, archive, source.compression !== undefined, options);
    if (omission) found.omissions.push(omission);
    else archive.num_members = contents.members.length;
  } finally {
    if (contents.members.length > 0 || contents.headers.hasEnded) found.headers.push(archive);
  }
  if (options.query) noteUnreadMembers(found, "tar");
  const { symbolicLinks: links } = contents;
  if (links.length > 0) {
    found.warnings.push(`Left out ${counted(links.length, "symbolic link")}, such as ${links[0]}.`);
  }
}

/** Adds the members that the options pick, and says why if it stops before the end. */
async function list(
  contents: TarContents,
  { members }: Archive<null>,
  isCompressed: boolean,
  options: ArchiveOptions,
): Promise<Omission | undefined> {
  const { all, maxBytes, query, maxMembers = Infinity } = options;
  const maxOffset = isCompressed && !all && maxBytes === undefined ? MAX_DECOMPRESSED : Infinity;
  const passes = memberTest(options);
  for (let at = 0;; at++) {
    if (at === contents.members.length && contents.headers.offset > maxOffset) {
      const what = `It is compressed, so only the members that start within ${
        byteSize(maxOffset)
      } are listed.`;
      return { what, cap: { kind: "archive-bytes" } };
    }
    const { name, size = 0 } = contents.members[at] ?? await contents.next() ?? {};
    if (name === undefined) return;
    if (!passes(name)) continue;
    if (!query && members.length === maxMembers) {
      const what = `Only the first ${grouped(maxMembers)} members are shown.`;
      return { what, cap: { kind: "members" } };
    }
    members.push({ name, size_bytes: size, compressed_bytes: isCompressed ? null : size });
  }
}
