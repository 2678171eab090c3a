import { type Content, sparse, utf8 } from "./content.ts";

/** A tag's value: text, 32-bit integers, doubles, or a table of so many integers that is never stored. */
export type TagValue = string | number | number[] | { doubles: number[] } | { unstored: number };

/** A directory. It goes `at` an offset or else after the one before, and `next` overrides the chain. */
export interface TiffDirectory {
  tags: Record<number, TagValue>;
  at?: number;
  next?: number;
}

const TYPES = { text: 2, short: 3, long: 4, double: 12 };
const GEO_KEYS = 34735;

function encode(tag: number, value: TagValue) {
  const of = (type: number, items: { length: number; buffer: ArrayBufferLike }) => {
    const bytes = new Uint8Array(items.buffer);
    return { type, count: items.length, bytes, length: bytes.length };
  };
  if (typeof value === "string") return of(TYPES.text, utf8(`${value}\0`));
  if (typeof value === "number" || Array.isArray(value)) {
    const numbers = [value].flat();
    return tag === GEO_KEYS
      ? of(TYPES.short, Uint16Array.from(numbers))
      : of(TYPES.long, Uint32Array.from(numbers));
  }
  if ("doubles" in value) return of(TYPES.double, Float64Array.from(value.doubles));
  return { ...of(TYPES.long, new Uint8Array()), count: value.unstored, length: 4 * value.unstored };
}

/** A little-endian TIFF of zeros, but for its directories and their values. */
export function tiffFile(directories: TiffDirectory[], size = 0): Content {
  const pieces: [number, Uint8Array][] = [];
  const header = new DataView(utf8("II*\0    ").buffer);
  let link = { view: header, at: 4, isSet: false };
  let end = 8;
  pieces.push([0, new Uint8Array(header.buffer)]);
  for (const { tags, at: start = end, next } of directories) {
    if (!link.isSet) link.view.setUint32(link.at, start, true);
    const entries = Object.entries(tags);
    const view = new DataView(new ArrayBuffer(6 + 12 * entries.length));
    const own = new Uint8Array(view.buffer);
    view.setUint16(0, entries.length, true);
    end = start + own.length;
    entries.forEach(([tag, value], index) => {
      const { type, count, bytes, length } = encode(Number(tag), value);
      const entry = 2 + 12 * index;
      view.setUint16(entry, Number(tag), true);
      view.setUint16(entry + 2, type, true);
      view.setUint32(entry + 4, count, true);
      if (length <= 4) return own.set(bytes, entry + 8);
      view.setUint32(entry + 8, end, true);
      pieces.push([end, bytes]);
      end += length;
    });
    link = { view, at: own.length - 4, isSet: next !== undefined };
    view.setUint32(link.at, next ?? 0, true);
    pieces.push([start, own]);
    size = Math.max(size, end);
  }
  return sparse(size, pieces);
}

/** The tags of a square image of one band, in tiles of 512 pixels whose tables are not stored. */
export function imageTags(width: number, isOverview = false): TiffDirectory["tags"] {
  const table = { unstored: Math.ceil(width / 512) ** 2 };
  const tiles = { 322: 512, 323: 512, 324: table, 325: table };
  return { 254: Number(isOverview), 256: width, 257: width, 258: 16, 259: 8, ...tiles };
}

/** The tags that put an image's upper left corner at some coordinates of an EPSG code. */
export function geoTags(code: number, left: number, top: number, pixel: number) {
  const keys = code === 4326 ? [1024, 0, 1, 2, 2048] : [1024, 0, 1, 1, 3072];
  return {
    33550: { doubles: [pixel, pixel, 0] },
    33922: { doubles: [0, 0, 0, left, top, 0] },
    [GEO_KEYS]: [1, 1, 0, 2, ...keys, 0, 1, code],
  };
}

/** The tag with GDAL's metadata. */
export function gdalTag(items: Record<string, string>): TiffDirectory["tags"] {
  const xml = Object.entries(items).map(([name, text]) => `<Item name="${name}">${text}</Item>`);
  return { 42112: `<GDALMetadata>${xml.join("\n")}</GDALMetadata>` };
}

/** A scene of Sentinel-2's size, with four overviews, whose directories and tables all come first. */
export function sceneFile(): Content {
  const overviews = [5490, 2745, 1373, 687].map((width) => ({ tags: imageTags(width, true) }));
  const tags = { ...imageTags(10980), ...geoTags(32633, 499980, 5100000, 10) };
  return tiffFile([{ tags }, ...overviews], 200e6);
}
