import { parquetMetadata } from "hyparquet/src/metadata.js";
import { collect, hasMagic, viewOf } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/failure.ts";
import { KIB, MIB } from "../../base/units.ts";
import { labelOf, type Location } from "../../store/location.ts";
import { ObjectReader } from "../../store/object_reader.ts";
import type { Store } from "../../store/store.ts";
import {
  type Directory,
  INDEX_VERSION,
  type SectionRange,
  type Summary,
  SUMMARY_KEY,
} from "./layout.ts";
import { hasNewerHeaders, unstatedVersions } from "./revisions.ts";
import { damaged, decompressed } from "./section.ts";

const FIRST_READ = 64 * KIB;
const MAX_FOOTER_BYTES = 64 * MIB;
/** A Parquet file ends with its footer's length and its magic, of four bytes each. */
const TRAILER = 8;
const MAGIC = "PAR1";

/** An index file's bytes, read by range. */
export class IndexBytes {
  readonly #reader: ObjectReader;
  #tail: Uint8Array = new Uint8Array();

  constructor(store: Store, location: Location, signal?: AbortSignal) {
    this.#reader = new ObjectReader(store, location, signal, true);
  }

  /** What to call the file in a message. */
  get label(): string {
    return labelOf(this.#reader.object);
  }

  /** Reads the footer, and gives the summary in it. */
  async summary(): Promise<Summary> {
    const tail = this.#tail = await collect(this.#reader.stream({ suffix: FIRST_READ }));
    const size = this.#reader.size ??= tail.length;
    if (size === 0) {
      throw damaged(
        this.label,
        "It is empty. A shell empties a file as soon as output is sent to it, so an update must go to another name.",
      );
    }
    if (
      tail.length < TRAILER + MAGIC.length || !hasMagic(tail, MAGIC, tail.length - MAGIC.length)
    ) {
      const start = await this.range(0, Math.min(MAGIC.length, size));
      if (!hasMagic(start, MAGIC)) throw this.#foreign("It is not a Parquet file.");
      throw damaged(this.label, "It has no footer. Is it still being written, or was it killed?");
    }
    const length = viewOf(tail).getUint32(tail.length - TRAILER, true) + TRAILER;
    if (length > Math.min(size, MAX_FOOTER_BYTES)) {
      throw damaged(this.label, "Its footer has an impossible length.");
    }
    const footer = new Uint8Array(await this.range(size - length, size));
    const pairs = this.decode(() =>
      parquetMetadata(footer.buffer, { geoparquet: false }).key_value_metadata
    );
    const text = pairs?.find(({ key }) => key === SUMMARY_KEY)?.value;
    if (!text) {
      throw this.#foreign("It is a Parquet file, but s3peek did not write it as an index.");
    }
    return this.decode(() => this.#checked(JSON.parse(text)));
  }

  /** The bytes from `start` up to `end`. */
  async range(start: number, end: number): Promise<Uint8Array> {
    const size = this.#reader.size ?? 0;
    if (!(start >= 0 && start <= end && end <= size)) {
      throw this.#wrongBytes("a section is missing");
    }
    const tailStart = size - this.#tail.length;
    if (start >= tailStart) return this.#tail.subarray(start - tailStart, end - tailStart);
    return await collect(this.#reader.stream({ start, end }));
  }

  /** A section's content. Its checksum stands in for a check of its shape. */
  async section<T>([offset, length, size]: SectionRange): Promise<T> {
    const stored = await this.range(offset, offset + length);
    return this.decode(() => JSON.parse(new TextDecoder().decode(decompressed(stored, size))));
  }

  /** What `work` makes of the file's bytes. Whatever it throws means that they are wrong. */
  decode<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof Failure ? error : this.#wrongBytes(messageOf(error)).causedBy(error);
    }
  }

  #checked(stated: Summary): Summary {
    const { version, written_by, locations, formats, keywords, directory } = stated;
    const newer = (cause: string) =>
      new Failure("unsupported", `The index is from a newer release: ${this.label}`, cause);
    if (version > INDEX_VERSION) {
      throw newer(
        `It has version ${version} of the format, from ${written_by}, and this release reads up to ${INDEX_VERSION}. Upgrade s3peek.`,
      );
    }
    const summary = version < 3 ? { ...stated, ...unstatedVersions(version) } : stated;
    const isWhole = version >= 1 &&
      [locations, formats, keywords, directory].every(Array.isArray) &&
      summary.header_versions && summary.revisions;
    if (!isWhole) throw new Error("its summary is incomplete");
    if (!hasNewerHeaders(summary)) return summary;
    throw newer(`It holds headers in a form that ${written_by} brought in. Upgrade s3peek.`);
  }

  #wrongBytes(cause: string): Failure {
    return damaged(
      this.label,
      `It cannot be read (${cause}). A copy that another program has written is no longer an index.`,
    );
  }

  #foreign(cause: string): Failure {
    return new Failure("unsupported", `Not an s3peek index: ${this.label}`, cause, {
      kind: "make-index",
    });
  }
}

/** One file of an index. */
export interface IndexFile {
  bytes: IndexBytes;
  summary: Summary;
  directory: Directory;
}

/** Reads what leads to the rest of an index file. */
export async function openIndexFile(
  store: Store,
  location: Location,
  signal?: AbortSignal,
): Promise<IndexFile> {
  const bytes = new IndexBytes(store, location, signal);
  const summary = await bytes.summary();
  return { bytes, summary, directory: await bytes.section<Directory>(summary.directory) };
}
