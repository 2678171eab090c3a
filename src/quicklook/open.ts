import { collect } from "../base/bytes.ts";
import { corrupt, unsupported } from "../base/failure.ts";
import { headerLimit, tooLarge } from "../base/limits.ts";
import type { DecompressedSource } from "../compression/decompressed_source.ts";
import { type Codec, codecOf, withoutCompressionSuffix } from "../compression/mod.ts";
import type { Member } from "../formats/capabilities.ts";
import type { FolderSource } from "../formats/folder_source.ts";
import type { OpenedObject } from "../formats/format.ts";
import type { FormatKind } from "../formats/kind.ts";
import { loadFormat } from "../formats/load.ts";
import { formatByName, formatNamed, isArchiveName, withIncluded } from "../formats/mod.ts";
import { describeStart, SNIFF_LENGTH } from "../formats/sniff.ts";
import {
  ByteLimitReached,
  type ByteSource,
  chunksOf,
  FIRST_READ,
  memorySource,
  type ObjectSource,
  readRange,
  sparing,
} from "../store/byte_source.ts";
import { archiveOf, describedKind, kindByMagic, kindOf, type ReadSibling } from "./detect.ts";
import { optionsFor, type PeekRequest } from "./request.ts";

/** A file may contain itself, compressed, without end. */
const MAX_CONTAINERS = 3;
/** Fewer bytes than this may be the start of some format's magic. */
const MAX_MAGIC_LENGTH = 9;

/** An object's format, and its bytes with any compression taken off. */
export interface Recognised extends Omit<OpenedObject, "resources"> {
  kind: FormatKind;
  containers: string[];
  /** Set where an archive holds a folder that is read as one object. */
  folder?: FolderSource;
  warnings: string[];
}

/** Hands a stream's bytes on as they are, so that its start can be held for detection. */
const COPY: Pick<Codec, "load"> = { load: () => Promise.resolve((source) => chunksOf(source, 0)) };

/** Takes the compression and archives off an object, layer by layer, and detects its format. */
export class ObjectOpener {
  /** The bytes, the first of them and the name, at the innermost layer reached so far. */
  #source: ByteSource;
  #start: Uint8Array = new Uint8Array();
  #name: string;
  readonly #containers: string[] = [];
  readonly #decoders: DecompressedSource[] = [];
  readonly #warnings: string[] = [];
  #archivedFolder?: { kind: FormatKind; folder: FolderSource };

  /** `expected` is the format that the object's name or the user promises. */
  constructor(
    private readonly object: ObjectSource,
    private readonly label: string,
    private expected: FormatKind | undefined,
    private readonly request: PeekRequest,
    private readonly readSibling?: ReadSibling,
  ) {
    this.#source = object;
    this.#name = withoutCompressionSuffix(label);
  }

  async open(): Promise<Recognised> {
    const { object, expected, request: { probe } } = this;
    // A format whose header is at the end needs no read of the start.
    const readsTail = expected?.content.tailMagic && this.#name === this.label;
    const tail = readsTail ? await object.readTail(this.#firstRead) : undefined;
    if (tail && expected?.content.tailMagic?.(tail)) return this.#recognised(expected, tail);
    if (probe) throw unsupported(`It does not end as ${probe.label} does.`);

    this.#start = await this.#readStart();
    while (this.#containers.length < MAX_CONTAINERS) {
      const container = await this.#enterCompression() ?? await this.#enterArchive();
      if (!container) break;
      this.#containers.push(container);
      const archived = this.#archivedFolder;
      if (archived) return { ...this.#recognised(archived.kind), folder: archived.folder };
    }
    const described = this.readSibling && !this.#isInArchive &&
      await describedKind(this.#start, this.#name, this.request.format, this.readSibling);
    if (described) return { ...this.#recognised(described.kind), ...described };
    const isOwnTail = this.#source === object && tail?.length;
    return this.#recognised(this.#detectFormat(), isOwnTail ? tail : undefined);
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
    if (expected?.reading.isEager && object.readEagerly) {
      const first = await object.readEagerly(0, this.#firstRead);
      if (expected.content.magic?.(first)) return first;
    }
    const start = await object.read(0, this.#firstRead);
    const isEnough = this.#firstRead >= FIRST_READ || start.length < this.#firstRead ||
      kindByMagic(start);
    return isEnough ? start : readRange(object, 0, FIRST_READ);
  }

  /** Gives the codec's name, or undefined where the bytes are not compressed. */
  async #enterCompression(): Promise<string | undefined> {
    const codec = archiveOf(this.#start) ? undefined : codecOf(this.#start);
    // The xz decoder serves one stream at a time, and so would wait for itself.
    if (!codec || (codec.name === "xz" && this.#containers.includes("xz"))) return;
    await this.#decompress(codec.name, codec);
    this.#name = withoutCompressionSuffix(this.#name);
    return codec.name;
  }

  /** Gives the archive's format, or undefined where there is no one member to go into. */
  async #enterArchive(): Promise<string | undefined> {
    const { request } = this;
    const kind = archiveOf(this.#start);
    // The member that was asked for is one of the outermost archive.
    const wanted = this.#isInArchive ? undefined : request.member;
    if (!kind || (request.format === kind.name && !wanted) || request.query?.checks) return;
    if (kind.reading.seeks) this.#source = await seekable(this.#source, kind, request);
    const archive = await (await loadFormat(kind)).archive?.();
    const options = optionsFor(kind, request);
    const files = wanted ? undefined : await archive?.files?.(this.#source, options);
    if (files && files.length > 1) {
      this.#archivedFolder = (await import("./archive_store.ts")).folderAmong(files);
      return this.#archivedFolder && kind.name;
    }
    const member = await archive?.member(this.#source, wanted, options);
    if (!member) return;
    await this.#enterMember(member, kind);
    return kind.name;
  }

  async #enterMember({ name, source, codec, warning }: Member, archive: FormatKind): Promise<void> {
    // A reader's own caps are for the member, and not for the way to it.
    this.object.restartCount?.();
    this.#source = source;
    if (codec) await this.#decompress(archive.name, codec);
    else if (source.compression) await this.#decompress(source.compression, COPY);
    else {
      this.#start = await source.read(0, this.#firstRead);
      if (this.#start.length < SNIFF_LENGTH) this.#start = await readRange(source, 0, SNIFF_LENGTH);
    }
    this.#name = withoutCompressionSuffix(name);
    this.expected = formatByName(name);
    if (warning) this.#warnings.push(warning);
  }

  /** The compression and archives that have been entered so far, from the outside in. */
  get containers(): string[] {
    return this.#containers;
  }

  get #isInArchive(): boolean {
    return this.#containers.some(isArchiveName);
  }

  async #decompress(compression: string, codec: Pick<Codec, "load">): Promise<void> {
    const [decode, { DecompressedSource }] = await Promise.all([
      codec.load(),
      import("../compression/decompressed_source.ts"),
    ]);
    const stored = this.request.readsData ? sparing(this.#source) : this.#source;
    const decoder = new DecompressedSource(compression, this.#source, decode(stored));
    this.#decoders.push(decoder);
    this.#source = decoder;
    this.#start = await decoder.start(SNIFF_LENGTH);
  }

  #detectFormat(): FormatKind {
    const { expected, request } = this;
    const start = this.#start;
    if (start.length === 0) throw corrupt("The object is empty: it ends at byte 0.");
    const named = formatNamed(request.format);
    if (named?.folder) {
      throw corrupt(`It is a file, and only a folder can be read as ${named.name}.`);
    }
    const kind = named
      ? kindByMagic(start, withIncluded(named)) ?? named
      : kindOf(start, this.#name, expected);
    if (kind) return kind;
    if (start.length < MAX_MAGIC_LENGTH && start.length === request.maxBytes) {
      throw new ByteLimitReached();
    }
    if (expected || !this.#isInArchive) throw corrupt(describeStart(start));
    throw unsupported(`This concerns the archive's member ${this.#name}. ${describeStart(start)}`);
  }

  #recognised(kind: FormatKind, tail?: Uint8Array): Recognised {
    const isPromised = kind === this.expected || this.request.format !== undefined;
    return {
      kind,
      source: this.#source,
      name: this.#name,
      isPromised,
      tail,
      containers: this.#containers,
      warnings: this.#warnings,
    };
  }
}

/** The object with a source that its reader can use. One that seeks needs it decompressed, and its size. */
export async function withRandomAccess<Opened extends Recognised>(
  object: Opened,
  request: PeekRequest,
): Promise<Opened> {
  const { kind, source } = object;
  return kind.reading.seeks ? { ...object, source: await seekable(source, kind, request) } : object;
}

async function seekable(
  source: ByteSource,
  { label, reading: { needsSize } }: FormatKind,
  request: PeekRequest,
): Promise<ByteSource> {
  if (!source.compression && (source.size !== null || !needsSize)) return source;
  const limit = headerLimit(request);
  const bytes = await collect(chunksOf(source, 0, limit + 1));
  if (bytes.length <= limit) return memorySource(bytes);
  const which = source.compression ? `inside ${source.compression}` : "whose server gives no size";
  throw tooLarge(`A ${label} file ${which} must be read whole, and`, limit);
}
