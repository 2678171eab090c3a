/**
 * The numbers in a Zarr store's arrays. zarrita finds and decodes the chunks.
 * @module
 */
import type * as Zarrita from "zarrita";
import { Failure, isFailure, messageOf } from "../../base/failure.ts";
import { toPlain } from "../../base/plain.ts";
import { textAt, type Value, valueAt } from "../../base/value.ts";
import { ByteLimitReached, readRange } from "../../store/byte_source.ts";
import type { FolderSource } from "../folder_source.ts";
import { type ArrayNode, type Hierarchy, splitPath } from "../shared/arrays/model.ts";
import { textSize } from "../shared/arrays/numbers.ts";
import {
  type ArrayReader,
  chunksIn,
  itemsIn,
  requireChunksInLimits,
  TooCostly,
  Unreadable,
} from "../shared/arrays/reader.ts";

/** No more requests than this go in a plain peek's round trip for one array. */
const MAX_PEEK_CHUNKS = 16;

/** Reads arrays whose metadata, as it is written, is in `written`. `isBrief` is for a plain peek. */
export function zarrReader(
  folder: FolderSource,
  { arrays }: Hierarchy,
  written: ReadonlyMap<string, Value>,
  isBrief: boolean,
): ArrayReader {
  const chunksOf = (path: string, rows?: number) => {
    const { shape, chunks = [] } = arrays.get(path) ?? {};
    return chunksIn(
      shape?.map((length, axis) => axis === 0 ? rows ?? length : length) ?? [],
      chunks,
    );
  };
  return {
    isCompact: (path) => chunksOf(path) <= 2,
    async rows(path, start, end) {
      const [array, metadata] = [arrays.get(path), written.get(path)];
      const name = `its ${splitPath(path)[1]}`;
      if (!array || !(metadata instanceof Map)) return new Float64Array();
      const chunks = chunksOf(path, end - start);
      requireChunksInLimits(name, chunks, array.chunks);
      if (isBrief && chunks > MAX_PEEK_CHUNKS) throw new TooCostly();
      const zarr = await import("zarrita");
      const store = new ArrayStore(folder, path, metadata);
      const numbers = await readRows(zarr, store, start, end, textSize(array.datatype)).catch(
        (error) => {
          if (error instanceof Failure || error instanceof ByteLimitReached) throw error;
          folder.options.signal?.throwIfAborted();
          throw new Unreadable(
            zarr.isZarritaError(error, "UnknownCodecError")
              ? `${name} is stored with ${
                error.codec.replace("numcodecs.", "")
              }, which is not known`
              : `${name} cannot be decoded (${messageOf(error)})`,
          );
        },
      );
      if (store.hasMissed && !mayLeaveOutChunks(array, metadata)) {
        throw new Unreadable(`a chunk of ${name} is missing`);
      }
      return numbers;
    },
  };
}

async function readRows(
  zarr: typeof Zarrita,
  store: ArrayStore,
  start: number,
  end: number,
  textBytes: number | undefined,
): Promise<Float64Array> {
  const open = store.isVersion2 ? zarr.open.v2 : zarr.open.v3;
  const array = await open(store, { kind: "array" });
  const { data } = array.shape.length === 0
    ? await array.getChunk([])
    : await zarr.get(array, array.shape.map((_, axis) => axis ? null : zarr.slice(start, end)))
      .then((chunk) => inRowOrder(chunk));
  if (!textBytes) return Float64Array.from(data as Iterable<number | bigint>, Number);
  const text = Array.from(data as Iterable<string>, (item) => item.padEnd(textBytes, "\0"));
  return Float64Array.from(text.join(""), (character) => character.charCodeAt(0));
}

/** zarrita keeps the order in which an array is stored, which may be column by column. */
function inRowOrder({ data, shape, stride }: Zarrita.Chunk<Zarrita.DataType>): { data: unknown } {
  if (stride.every((step, axis) => step >= (stride[axis + 1] ?? 0))) return { data };
  const items = data as ArrayLike<number | bigint>;
  return {
    data: Float64Array.from({ length: items.length }, (_, index) => {
      let [from, rest] = [0, index];
      for (let axis = shape.length - 1; axis >= 0; axis--) {
        from += rest % (shape[axis] ?? 1) * (stride[axis] ?? 0);
        rest = Math.floor(rest / (shape[axis] ?? 1));
      }
      return Number(items[from]);
    }),
  };
}

/**
 * A writer leaves out a chunk that holds only the fill value. But no coordinate has a run of zeros, so
 * that chunk is rather one that was never copied.
 */
function mayLeaveOutChunks({ shape, chunks }: ArrayNode, metadata: Value): boolean {
  const fill = valueAt(metadata, "fill_value") ?? null;
  return itemsIn(shape) === 1 || (fill !== null && (fill !== 0 || itemsIn(chunks) === 1));
}

/** One array's folder, with its metadata at hand. */
class ArrayStore implements Zarrita.AsyncReadable {
  hasMissed = false;
  readonly isVersion2: boolean;
  readonly #prefix: string;

  constructor(
    private readonly folder: FolderSource,
    path: string,
    private readonly metadata: Map<string, Value>,
  ) {
    this.isVersion2 = metadata.has("dtype");
    this.#prefix = path === "/" ? "" : `${path.slice(1)}/`;
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    if (key === "/.zattrs") return;
    if (key === "/.zarray" || key === "/zarr.json") return this.#metadataBytes();
    const bytes = await this.folder.file(this.#prefix + key.slice(1));
    this.folder.forget(this.#prefix + key.slice(1));
    this.hasMissed ||= !bytes;
    // Some decoders work in place, and two reads may share a chunk.
    return bytes?.slice();
  }

  async getRange(key: string, range: Zarrita.RangeQuery): Promise<Uint8Array | undefined> {
    try {
      const bytes = await this.folder.withFile(
        this.#prefix + key.slice(1),
        (source) =>
          "suffixLength" in range
            ? source.readTail(range.suffixLength)
            : readRange(source, range.offset, range.length),
      );
      return bytes.slice();
    } catch (error) {
      if (!isFailure(error, "not-found")) throw error;
      this.hasMissed = true;
    }
  }

  /** NumPy's times are integers to zarrita. */
  #metadataBytes(): Uint8Array {
    const metadata = new Map(this.metadata).set("attributes", new Map());
    const dtype = textAt(metadata, "dtype");
    if (dtype) metadata.set("dtype", dtype.replace(/M8\[.*/, "i8"));
    if (textAt(metadata, "data_type", "name")?.endsWith("datetime64")) {
      metadata.set("data_type", "int64");
    }
    if (metadata.get("fill_value") === "NaT") metadata.set("fill_value", -(2 ** 63));
    const asJson = (_: string, value: unknown) => typeof value === "bigint" ? Number(value) : value;
    return new TextEncoder().encode(JSON.stringify(toPlain(metadata as unknown), asJson));
  }
}
