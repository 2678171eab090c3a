import { hasMagic, lenientText, viewOf } from "../../base/bytes.ts";
import { corrupt, type Failure } from "../../base/failure.ts";
import { headerLimit, tooLarge, truncated } from "../../base/limits.ts";
import { grouped } from "../../base/units.ts";
import type { ByteSource } from "../../store/byte_source.ts";
import { Cursor } from "../../store/cursor.ts";
import { sizeOf } from "../../store/tape.ts";
import type { ReadOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import {
  type Attributes,
  type Hierarchy,
  MAX_ARRAY_NODES,
  MAX_ATTRIBUTE_BYTES,
  nodeCounter,
  oversized,
} from "../shared/arrays/model.ts";
import { numberIn } from "../shared/arrays/numbers.ts";
import { readData, type VariableData } from "./values.ts";

const VARIANTS = new Map([[1, "NetCDF classic"], [2, "NetCDF 64-bit offset"], [
  5,
  "NetCDF 64-bit data",
]]);
/** By `nc_type`, which starts at 1. */
const TYPES = "int8 S1 int16 int32 float32 float64 uint8 uint16 uint32 int64 uint64".split(" ");
const LIST_TAGS = { dimensions: 10, variables: 11, attributes: 12 };
const MAX_NAME_LENGTH = 4096;
const MAX_AXES = 1024;

const padded = (length: number) => Math.ceil(length / 4) * 4;

/** Reads the header, in the order of the format's grammar, into a hierarchy. */
export class ClassicReader {
  #cursor: Cursor;
  /** The bytes in a count. */
  #width = 4;

  constructor(
    private readonly source: ByteSource,
    private readonly hierarchy: Hierarchy,
    private readonly found: PartialResult<Hierarchy>,
    private readonly options: ReadOptions,
  ) {
    this.#cursor = new Cursor(source, "The NetCDF header is not finished");
  }

  async read(): Promise<void> {
    const { hierarchy, found, options } = this;
    const magic = await this.#cursor.take(4);
    const version = magic[3] ?? 0;
    const variant = hasMagic(magic, "CDF") && VARIANTS.get(version);
    if (!variant) {
      throw corrupt("At byte 0 there is no CDF and version, which start classic NetCDF.");
    }
    hierarchy.variant = variant;
    this.#width = version === 5 ? 8 : 4;
    const written = await this.#count();
    // A writer that streams leaves all ones for the count of records.
    const isStreamed = written >= 2 ** (8 * this.#width) - 1;
    const root = {
      dimensions: new Map<string, number>(),
      unlimited: [] as string[],
      attributes: new Map(),
    };
    hierarchy.groups.set("/", root);
    const names: string[] = [];
    for (let left = await this.#list("dimensions"); left > 0; left--) {
      const [name, length] = [await this.#name(), await this.#count()];
      names.push(name);
      root.dimensions.set(name, length || (isStreamed ? 0 : written));
      if (length === 0) root.unlimited.push(name);
    }
    await this.#attributes("/", root.attributes);
    const admit = nodeCounter(found, options);
    const variables: VariableData[] = [];
    for (let left = await this.#list("variables"); left > 0; left--) {
      if (admit([left]).length === 0) return;
      const name = await this.#name();
      const dimensions: string[] = [];
      for (let axes = await this.#count(MAX_AXES, "a count of axes"); axes > 0; axes--) {
        dimensions.push(names[await this.#count(names.length - 1, "a dimension's number")] ?? "");
      }
      const attributes = await this.#attributes(`/${name}`, new Map());
      const { datatype, size } = await this.#type();
      // The stated size overflows for a large variable, so it is worked out.
      await this.#count();
      const begin = await this.#integer(version === 1 ? 4 : 8);
      const shape = dimensions.map((dimension) => root.dimensions.get(dimension) ?? 0);
      const isRecord = root.unlimited.includes(dimensions[0] ?? "");
      variables.push({
        name,
        begin,
        shape,
        isRecord,
        bytes: shape.slice(isRecord ? 1 : 0).reduce((a, b) => a * b, size),
      });
      hierarchy.arrays.set(`/${name}`, { shape, datatype, dimensions, attributes });
    }
    if (!this.source.compression) found.bytesNeeded = this.#cursor.offset;
    const { records, stride } = this.#checkData(variables, isStreamed ? undefined : written);
    for (const name of root.unlimited) root.dimensions.set(name, records);
    for (const { isRecord, shape } of variables) if (isRecord) shape[0] = records;
    await readData(this.source, hierarchy, { variables, stride }, found, options);
    if (!options.query?.checks || this.source.size !== null || isStreamed) return;
    await sizeOf(this.source);
    this.#checkData(variables, written);
  }

  /** Fails if the object ends before its data does. Gives the count of records, and the bytes in each. */
  #checkData(
    variables: VariableData[],
    written: number | undefined,
  ): { records: number; stride: number } {
    const { size } = this.source;
    const inRecords = variables.filter(({ isRecord }) => isRecord);
    // A lone record variable is not padded.
    const stride = inRecords.reduce(
      (sum, { bytes }) => sum + (inRecords.length > 1 ? padded(bytes) : bytes),
      0,
    );
    if (size === null && written === undefined) {
      this.found.caveats = ["The count of records is not written, and is given as 0."];
    }
    const records = written ??
      Math.max(0, Math.floor(((size ?? 0) - (inRecords[0]?.begin ?? 0)) / (stride || Infinity)));
    for (const { name, begin, bytes, isRecord } of variables) {
      const end = !isRecord
        ? begin + bytes
        : records > 0
        ? begin + (records - 1) * stride + bytes
        : 0;
      if (size !== null && end > size) {
        throw truncated(`The data of ${name} runs to byte ${grouped(end)}`, size);
      }
    }
    return { records, stride };
  }

  async #attributes(path: string, attributes: Attributes): Promise<Attributes> {
    for (let left = await this.#list("attributes"); left > 0; left--) {
      const name = await this.#name();
      const { datatype, size } = await this.#type();
      const count = await this.#count();
      if (count * size > MAX_ATTRIBUTE_BYTES) {
        this.#cursor.offset += padded(count * size);
        (this.found.caveats ??= []).push(oversized(path, name, count * size));
        attributes.set(name, null);
        continue;
      }
      const bytes = await this.#cursor.take(padded(count * size));
      const view = viewOf(bytes);
      const items = datatype === "S1"
        ? [lenientText(bytes.subarray(0, count))]
        : Array.from({ length: count }, (_, at) => numberIn(view, at * size, datatype, false));
      attributes.set(name, items.length === 1 ? items[0] ?? null : items);
    }
    return attributes;
  }

  async #list(kind: keyof typeof LIST_TAGS): Promise<number> {
    const tag = await this.#integer(4);
    if (tag !== 0 && tag !== LIST_TAGS[kind]) throw this.#damage(`the list of ${kind}`, 4);
    return this.#count(
      tag === 0 ? 0 : MAX_ARRAY_NODES,
      `a count of ${kind} within the limit of ${grouped(MAX_ARRAY_NODES)}`,
    );
  }

  async #type(): Promise<{ datatype: string; size: number }> {
    const datatype = TYPES[await this.#integer(4) - 1];
    if (!datatype) throw this.#damage("a type", 4);
    return { datatype, size: datatype === "S1" ? 1 : Number(datatype.replace(/\D+/, "")) / 8 };
  }

  async #name(): Promise<string> {
    const limit = headerLimit(this.options) / 4;
    if (this.#cursor.offset > limit) throw tooLarge("The NetCDF header", limit);
    const length = await this.#count(MAX_NAME_LENGTH, "a name's length");
    return lenientText((await this.#cursor.take(padded(length))).subarray(0, length));
  }

  async #count(max = Infinity, what = ""): Promise<number> {
    const count = await this.#integer(this.#width);
    if (count > max) throw this.#damage(what, this.#width);
    return count;
  }

  async #integer(width: number): Promise<number> {
    return (await this.#cursor.take(width)).reduce((sum, byte) => sum * 256 + byte, 0);
  }

  #damage(expected: string, width: number): Failure {
    return corrupt(
      `The NetCDF header is damaged: byte ${
        grouped(this.#cursor.offset - width)
      } should start ${expected}.`,
    );
  }
}
