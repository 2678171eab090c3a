import { grouped } from "../../base/units.ts";
import type { ByteSource } from "../../store/byte_source.ts";
import { lazily, type Member } from "../capabilities.ts";
import type { Format, OpenedObject } from "../format.ts";
import type { ArchiveOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import {
  type Archive,
  ARCHIVE_FORMAT,
  memberNamed,
  memberTest,
  noteUnreadMembers,
} from "../shared/archive.ts";
import { filesOf } from "./directory.ts";

/** A zip archive of several members: one header, their list. */
export const format: Format<Archive<null>, ArchiveOptions> = {
  ...ARCHIVE_FORMAT,
  read,
  checks: lazily(() => import("./check.ts")),
  archive: () => ({ files: filesOf, member }),
};

async function member(
  source: ByteSource,
  wanted: string | undefined,
  options: ArchiveOptions,
): Promise<Member | undefined> {
  const files = await filesOf(source, options);
  if (wanted) return memberNamed(files, wanted).open();
  if (files.length === 1) return files[0]?.open();
}

async function read(
  { source }: OpenedObject,
  found: PartialResult<Archive<null>>,
  options: ArchiveOptions,
): Promise<void> {
  const files = await filesOf(source, options);
  const passes = memberTest(options);
  const members = files.filter(({ name }) => passes(name))
    .map(({ name, size, compressedSize }) => ({
      name,
      size_bytes: size,
      compressed_bytes: compressedSize,
    }));
  const { maxMembers = Infinity } = options;
  if (options.query) noteUnreadMembers(found, "zip");
  else if (members.length > maxMembers) {
    const what = `Only the first ${maxMembers} of ${grouped(members.length)} members are shown.`;
    found.omissions.push({ what, cap: { kind: "members" } });
    members.length = maxMembers;
  }
  found.headers.push({ num_members: files.length, members });
}
