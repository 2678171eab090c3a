import { collect } from "../base/bytes.ts";
import { corrupt, unsupported } from "../base/failure.ts";
import { headerLimit, tooLarge } from "../base/limits.ts";
import type { DecompressedSource } from "../compression/decompressed_source.ts";
import { type Codec, codecOf, withoutCompressionSuffix } from "../compression/mod.ts";
import type { FormatKind, OpenedObject } from "../formats/format.ts";
import { formatByName, formatNamed, FORMATS, formatsSharing } from "../formats/mod.ts";
import { describeStart, isZip, SNIFF_LENGTH } from "../formats/sniff.ts";
import {
  ByteLimitReached,
  type ByteSource,
  chunksOf,
  FIRST_READ,
  memorySource,
  type ObjectSource,
  readRange,
} from "../store/byte_source.ts";
import type { PeekRequest } from "./request.ts";

/** A file may contain itself, compressed, without end. */
const MAX_CONTAINERS = 3;
/** Fewer bytes than this may be the start of some format's magic. */
const MAX_MAGIC_LENGTH = 9;

/** An object's format, and its bytes with any compression taken off. */
export interface Recognised extends Omit<OpenedObject, "resources"> {
  kind: FormatKind;
  containers: string[];
}

/** Takes the compression and archives off an object, layer by layer, and detects its format. */
export class ObjectOpener {
  /** The bytes, the first of them and the name, at the innermost layer reached so far. */
  #source: ByteSource;
  #start: Uint8Array = new Uint8Array();
  #name: string;
  readonly #containers: string[] = [];
  readonly #decoders: DecompressedSource[] = [];

  /** `expected` is the format that the object's name or the user promises. */
  constructor(
    private readonly object: ObjectSource,
    private readonly label: string,
    private expected: FormatKind | undefined,
    private readonly request: PeekRequest,
  ) {
    this.#source = object;
    this.#name = withoutCompressionSuffix(label);
  }

  async open(): Promise<Recognised> {
    const { object, expected, request: { probe } } = this;
    // A format whose header is at the end needs no read of the start.
    const readsTail = expected?.tailMagic && this.#name === this.label;
    const tail = readsTail ? await object.readTail(this.#firstRead) : undefined;
    if (tail && expected?.tailMagic?.(tail)) return this.#recognised(expected, tail);
    if (probe) throw unsupported(`It does not end as ${probe.label} does.`);

    this.#start = await this.#readStart();
    while (this.#containers.length < MAX_CONTAINERS) {
      const container = await this.#enterCompression() ?? await this.#enterArchive();
      if (!container) break;
      this.#containers.push(container);
    }
    return this.#recognised(this.#detectFormat(), this.#source === object ? tail : undefined);
  }

  /** Releases the decoders, which may hold memory or a lock. */
  async close(): Promise<void> {
    for (const decoder of this.#decoders.toReversed()) await decoder.close();
  }

  get #firstRead(): number {
    return this.request.firstRead ?? FIRST_READ;
  }

  /** Enough to tell the format. How short a scan makes its first read must not change the verdict. */
  async #readStart(): Promise<Uint8Array> {
    const { object, expected } = this;
    if (expected?.isEager && object.readEagerly) {
      const first = await object.readEagerly(0, this.#firstRead);
      if (expected.magic?.(first)) return first;
    }
    const start = await object.read(0, this.#firstRead);
    const isEnough = this.#firstRead >= FIRST_READ || start.length < this.#firstRead ||
      FORMATS.some(({ magic }) => magic?.(start));
    return isEnough ? start : readRange(object, 0, FIRST_READ);
  }

  /** Gives the codec's name, or undefined where the bytes are not compressed. */
  async #enterCompression(): Promise<string | undefined> {
    const codec = codecOf(this.#start);
    // The xz decoder serves one stream at a time, and so would wait for itself.
    if (!codec || (codec.name === "xz" && this.#containers.includes("xz"))) return;
    await this.#decompress(codec.name, codec);
    this.#name = withoutCompressionSuffix(this.#name);
    return codec.name;
  }

  /** Gives the archive's format, or undefined where there is no one member to go into. */
  async #enterArchive(): Promise<string | undefined> {
    const { request } = this;
    if (!isZip(this.#start) || request.format === "zip") return;
    this.#source = await seekable(this.#source, "zip", request);
    const { chosenMember } = await import("../formats/zip/directory.ts");
    // The member that was asked for is one of the outermost archive.
    const wanted = this.#containers.includes("zip") ? undefined : request.member;
    const member = await chosenMember(this.#source, wanted, request);
    if (!member) return;
    this.#source = member.source;
    if (member.codec) await this.#decompress("zip", member.codec);
    else this.#start = await member.source.read(0, this.#firstRead);
    this.#name = withoutCompressionSuffix(member.name);
    this.expected = formatByName(member.name);
    return "zip";
  }

  async #decompress(compression: string, codec: Codec): Promise<void> {
    const [decode, { DecompressedSource }] = await Promise.all([
      codec.load(),
      import("../compression/decompressed_source.ts"),
    ]);
    const decoder = new DecompressedSource(compression, this.#source, decode(this.#source));
    this.#decoders.push(decoder);
    this.#source = decoder;
    this.#start = await decoder.start(SNIFF_LENGTH);
  }

  #detectFormat(): FormatKind {
    const { expected, request } = this;
    const start = this.#start;
    if (start.length === 0) throw corrupt("The object is empty: it ends at byte 0.");
    const kind = formatNamed(request.format) ?? kindOf(start, this.#name, expected);
    if (kind) return kind;
    if (start.length < MAX_MAGIC_LENGTH && start.length === request.maxBytes) {
      throw new ByteLimitReached();
    }
    if (expected || !this.#containers.includes("zip")) throw corrupt(describeStart(start));
    throw unsupported(`That holds for the archive's member ${this.#name}. ${describeStart(start)}`);
  }

  #recognised(kind: FormatKind, tail: Uint8Array | undefined): Recognised {
    const isPromised = kind === this.expected || this.request.format !== undefined;
    return {
      kind,
      source: this.#source,
      name: this.#name,
      isPromised,
      tail,
      containers: this.#containers,
    };
  }
}

/** The object with a source that its reader can use. One that seeks needs it decompressed whole. */
export async function withRandomAccess(
  object: Recognised,
  request: PeekRequest,
): Promise<Recognised> {
  const { kind, source } = object;
  return kind.seeks ? { ...object, source: await seekable(source, kind.label, request) } : object;
}

async function seekable(
  source: ByteSource,
  label: string,
  request: PeekRequest,
): Promise<ByteSource> {
  if (!source.compression) return source;
  const limit = headerLimit(request);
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
