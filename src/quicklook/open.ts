import { collect } from "../base/bytes.ts";
import { corrupt, unsupported } from "../base/failure.ts";
import {
  BudgetSpent,
  type ByteSource,
  chunksOf,
  FIRST_READ,
  memorySource,
  type ObjectSource,
} from "../store/byte_source.ts";
import type { FormatKind, Opened, ReadOptions } from "../formats/format.ts";
import { formatByName, formatNamed, FORMATS, formatsSharing } from "../formats/mod.ts";
import { headerLimit, tooLarge } from "../base/limits.ts";
import { describeStart, isZip, SNIFF_LENGTH } from "../formats/sniff.ts";
import { withoutWrapping, type Wrapper, wrapperOf } from "../compression/mod.ts";

/** A file may hold itself, packed, without end. */
const MOST_WRAPPERS = 3;

/** An object's format, and its bytes as that format's reader wants them. */
export interface Recognised extends Opened {
  kind: FormatKind;
  wrappers: string[];
}

/** What has to be let go once an object is read. */
export interface Decoder {
  close(): Promise<void>;
}

/**
 * Unwraps an object and tells its format. `expected` is what its name or the user promises. Each
 * decoder that is started is added to `decoders`.
 */
export async function openObject(
  object: ObjectSource,
  label: string,
  expected: FormatKind | undefined,
  options: ReadOptions,
  decoders: Decoder[],
): Promise<Recognised> {
  let name = withoutWrapping(label);
  const wrappers: string[] = [];
  const { firstRead = FIRST_READ } = options;
  const tail = expected?.tailMagic && name === label ? await object.readTail(firstRead) : undefined;
  if (tail && expected?.tailMagic?.(tail)) {
    return { kind: expected, source: object, name, tail, wrappers };
  }
  if (options.probe) throw unsupported(`It does not end as ${options.probe.label} does.`);
  let source: ByteSource = object;
  let start = await source.read(0, firstRead);
  const unpack = async (packing: string, wrapper: Wrapper) => {
    const [decode, { UnpackedSource }] = await Promise.all([
      wrapper.load(),
      import("../compression/decompressed_source.ts"),
    ]);
    const unpacked = new UnpackedSource(packing, source, decode(source));
    decoders.push(unpacked);
    source = unpacked;
    start = await unpacked.start(SNIFF_LENGTH);
  };
  while (wrappers.length < MOST_WRAPPERS) {
    const wrapper = wrapperOf(start);
    // The xz decoder serves one stream at a time, and so would wait for itself.
    if (wrapper && !(wrapper.name === "xz" && wrappers.includes("xz"))) {
      await unpack(wrapper.name, wrapper);
      name = withoutWrapping(name);
      wrappers.push(wrapper.name);
    } else if (isZip(start) && options.format !== "zip") {
      source = await seekable(source, "zip", options);
      const member = await (await import("../formats/zip/directory.ts")).chosenMember(
        source,
        options,
      );
      if (!member) break;
      source = member.source;
      if (member.wrapper) await unpack("zip", member.wrapper);
      else start = await source.read(0, firstRead);
      [name, expected] = [withoutWrapping(member.name), formatByName(member.name)];
      options = { ...options, member: undefined };
      wrappers.push("zip");
    } else break;
  }
  if (start.length === 0) throw corrupt("The object is empty: it ends at byte 0.");
  const kind = formatNamed(options.format) ?? kindOf(start, name, expected);
  const isPromised = kind === expected || options.format !== undefined;
  if (kind) {
    return { kind, source, name, isPromised, tail: source === object ? tail : undefined, wrappers };
  }
  if (start.length < 9 && start.length === options.maxBytes) throw new BudgetSpent();
  if (expected || !wrappers.includes("zip")) throw corrupt(describeStart(start));
  throw unsupported(`That holds for the archive's member ${name}. ${describeStart(start)}`);
}

/** The object with a source that its reader can use, which for some means all of it, unpacked. */
export async function readable(object: Recognised, options: ReadOptions): Promise<Opened> {
  const { kind, source } = object;
  return kind.seeks ? { ...object, source: await seekable(source, kind.label, options) } : object;
}

async function seekable(
  source: ByteSource,
  label: string,
  options: ReadOptions,
): Promise<ByteSource> {
  if (!source.packing) return source;
  const limit = headerLimit(options);
  const bytes = await collect(chunksOf(source, 0, limit + 1));
  if (bytes.length <= limit) return memorySource(bytes);
  throw tooLarge(`A ${label} file inside ${source.packing} must be read whole, and`, limit);
}

function kindOf(start: Uint8Array, name: string, expected?: FormatKind): FormatKind | undefined {
  return FORMATS.find(({ magic }) => magic?.(start)) ??
    (expected?.trustsName ? expected : undefined) ??
    FORMATS.find(({ hint }) => hint?.(start)) ??
    (expected ? undefined : formatsSharing(name).find(({ isGuessed }) => isGuessed));
}
