/**
 * How a TIFF's bytes are arranged: whether it is cloud-optimized, and whether it is whole.
 * @module
 */
import { TiffTag } from "@cogeotiff/core";
import { bytewiseText } from "../../base/bytes.ts";
import { headerLimit } from "../../base/limits.ts";
import type { Directory, TiffFile } from "./directory.ts";
import type { Chain } from "./walk.ts";

/** GDAL's checker expects overviews of an image that is larger than this. */
const MAX_WITHOUT_OVERVIEWS = 512;
/** Writers leave a few bytes between directories, and GDAL describes the layout before the first. */
const MAX_PADDING = 1024;
const EXIF_DIRECTORY = 34_665 as TiffTag;
const BLOCK_TABLES = [
  [TiffTag.TileOffsets, TiffTag.TileByteCounts],
  [TiffTag.StripOffsets, TiffTag.StripByteCounts],
] as const;

/** Why a file is not a cloud-optimized GeoTIFF, as clauses. There are none if it is one. */
export function cogProblems(file: TiffFile, { ofFirstPage, overviews }: Chain): string[] {
  const [first] = ofFirstPage;
  if (!first) return [];
  const { bytes, headerLength } = file;
  const lead = Math.min(first.range.start - headerLength, MAX_PADDING);
  const layout = bytewiseText(bytes.inHand({ start: headerLength, length: lead }) ?? EMPTY);
  const levels = [first, ...overviews];
  const widthOf = (level?: Directory) => level?.number(TiffTag.ImageWidth) ?? Infinity;
  const largest = Math.max(widthOf(first), first.number(TiffTag.ImageHeight) ?? 0);
  const fitsOneTile = largest <= (first.number(TiffTag.TileWidth) ?? 0);
  // With pixels before it, a directory lies further in than the others' bytes can account for.
  const isAfterPixels = ({ range }: Directory) =>
    range.start > headerLength + MAX_PADDING +
        ofFirstPage.filter((other) => other.range.start < range.start)
          .reduce((sum, { totalLength }) => sum + totalLength, 0);
  const problems = [
    !levels.every((level) => level.has(TiffTag.TileWidth)) && "it is in strips, not tiles",
    overviews.length === 0 && largest > MAX_WITHOUT_OVERVIEWS && !fitsOneTile &&
    !layout.includes("LAYOUT=IFDS_BEFORE_DATA") && "it has no overviews",
    isAfterPixels(first)
      ? "its directory comes after the pixels"
      : ofFirstPage.some(isAfterPixels) && "the directories of its overviews come after the pixels",
    overviews.some((level, at) => widthOf(level) > widthOf(levels[at])) &&
    "its overviews are not in order of size",
    layout.includes("KNOWN_INCOMPATIBLE_EDITION=YES") && "it was changed after it was optimized",
  ];
  return problems.filter((problem) => problem !== false);
}

const EMPTY = new Uint8Array();

/** Fails if the file ends before a directory's pixels or its Exif tags do. It fetches what it needs to tell. */
export async function requireWhole(file: TiffFile, directory: Directory): Promise<void> {
  await directory.fetch(BLOCK_TABLES.flat(), headerLimit({}));
  await requirePixelsInFile(file, [directory]);
  const exif = directory.number(EXIF_DIRECTORY);
  if (exif) file.bytes.requireInFile({ start: exif, length: 2 }, "The Exif directory");
}

/** Fails if the file ends before its pixels do. Only tables of offsets that are in hand can show that. */
export async function requirePixelsInFile(file: TiffFile, directories: Directory[]): Promise<void> {
  for (const directory of directories) {
    for (const tags of BLOCK_TABLES) {
      const ranges = tags.flatMap((tag) => directory.rangeOf(tag) ?? []);
      if (!ranges.every((range) => file.bytes.inHand(range))) continue;
      const [offsets = [], lengths = []] = await Promise.all(
        tags.map((tag) => directory.numbers(tag)),
      );
      const end = offsets.reduce(
        (most, start, at) => Math.max(most, start + (lengths[at] ?? 0)),
        0,
      );
      file.bytes.requireInFile({ start: 0, length: end }, "The image's data");
    }
  }
}
