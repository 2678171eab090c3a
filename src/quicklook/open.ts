import { collect } from "../base/bytes.ts";
import { corrupt, unsupported } from "../base/failure.ts";
import {
  ByteLimitReached,
  type ByteSource,
  chunksOf,
  FIRST_READ,
  memorySource,
  type ObjectSource,
} from "../store/byte_source.ts";
import type { FormatKind, OpenedObject, ReadOptions } from "../formats/format.ts";
import { formatByName, formatNamed, FORMATS, formatsSharing } from "../formats/mod.ts";
import { headerLimit, tooLarge } from "../base/limits.ts";
import { describeStart, isZip, SNIFF_LENGTH } from "../formats/sniff.ts";
import { type Codec, codecOf, withoutCompressionSuffix } from "../compression/mod.ts";

/** A file may contain itself, compressed, without end. */
const MAX_CONTAINERS = 3;

/** An object's format, and its bytes as that format's reader wants them. */
export interface Recognised extends OpenedObject {
  kind: FormatKind;
  containers: string[];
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
  let name = withoutCompressionSuffix(label);
  const containers: string[] = [];
  const { firstRead = FIRST_READ } = options;
  const tail = expected?.tailMagic && name === label ? await object.readTail(firstRead) : undefined;
  if (tail && expected?.tailMagic?.(tail)) {
    return { kind: expected, source: object, name, tail, containers };
  }
  if (options.probe) throw unsupported(`It does not end as ${options.probe.label} does.`);
  let source: ByteSource = object;
  let start = await source.read(0, firstRead);
  const decompress = async (compression: string, codec: Codec) => {
    const [decode, { DecompressedSource }] = await Promise.all([
      codec.load(),
      import("../compression/decompressed_source.ts"),
    ]);
    const decompressed = new DecompressedSource(compression, source, decode(source));
    decoders.push(decompressed);
    source = decompressed;
    start = await decompressed.start(SNIFF_LENGTH);
  };
  while (containers.length < MAX_CONTAINERS) {
    const codec = codecOf(start);
    // The xz decoder serves one stream at a time, and so would wait for itself.
    if (codec && !(codec.name === "xz" && containers.includes("xz"))) {
      await decompress(codec.name, codec);
      name = withoutCompressionSuffix(name);
      containers.push(codec.name);
    } else if (isZip(start) && options.format !== "zip") {
      source = await seekable(source, "zip", options);
      const member = await (await import("../formats/zip/directory.ts")).chosenMember(
        source,
        options,
      );
      if (!member) break;
      source = member.source;
      if (member.codec) await decompress("zip", member.codec);
      else start = await source.read(0, firstRead);
      [name, expected] = [withoutCompressionSuffix(member.name), formatByName(member.name)];
      options = { ...options, member: undefined };
      containers.push("zip");
    } else break;
  }
  if (start.length === 0) throw corrupt("The object is empty: it ends at byte 0.");
  const kind = formatNamed(options.format) ?? kindOf(start, name, expected);
  const isPromised = kind === expected || options.format !== undefined;
  if (kind) {
    return {
      kind,
      source,
      name,
      isPromised,
      tail: source === object ? tail : undefined,
      containers,
    };
  }
  if (start.length < 9 && start.length === options.maxBytes) throw new ByteLimitReached();
  if (expected || !containers.includes("zip")) throw corrupt(describeStart(start));
  throw unsupported(`That holds for the archive's member ${name}. ${describeStart(start)}`);
}

/** The object with a source that its reader can use, which for some means all of it, unpacked. */
export async function readable(object: Recognised, options: ReadOptions): Promise<OpenedObject> {
  const { kind, source } = object;
  return kind.seeks ? { ...object, source: await seekable(source, kind.label, options) } : object;
}

async function seekable(
  source: ByteSource,
  label: string,
  options: ReadOptions,
): Promise<ByteSource> {
  if (!source.compression) return source;
  const limit = headerLimit(options);
  const bytes = await collect(chunksOf(source, 0, limit + 1));
  if (bytes.length <= limit) return memorySource(bytes);
  throw tooLarge(`A ${label} file inside ${source.compression} must be read whole, and`, limit);
}

function kindOf(start: Uint8Array, name: string, expected?: FormatKind): FormatKind | undefined {
  return FORMATS.find(({ magic }) => magic?.(start)) ??
    (expected?.trustsName ? expected : undefined) ??
    FORMATS.find(({ hint }) => hint?.(start)) ??
    (expected ? undefined : formatsSharing(name).find(({ isGuessed }) => isGuessed));
}
