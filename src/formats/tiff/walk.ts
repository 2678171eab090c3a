/**
 * Follows a TIFF's chain of directories, and sorts them into pages, overviews and masks.
 * @module
 */
import { TiffTag } from "@cogeotiff/core";
import { beyondReader, corrupt } from "../../base/failure.ts";
import { grouped, KIB } from "../../base/units.ts";
import { Directory, type TiffFile } from "./directory.ts";

/** The most directories in one file. */
const MAX_DIRECTORIES = 65_536;

/** In a stack, each page's directory may cost a request. Those this near the second page's are counted. */
const NEAR_SECOND_PAGE = 192 * KIB;
/** No image can be halved more often. */
const MAX_OVERVIEWS = 64;
const SUBFILE = { reduced: 1, mask: 4 };

/** The directories that follow a file's first. */
export class Chain {
  /** The first image, its overviews and its masks, in the order of the chain. */
  readonly ofFirstPage: Directory[];
  readonly overviews: Directory[] = [];
  hasMask = false;
  /** Null until the chain has been followed to its end. */
  pages: number | null = null;
  readonly #seen = new Set<number>();

  /** `onDirectory` is given each of the others as it is read. */
  constructor(
    private readonly file: TiffFile,
    private readonly first: Directory,
    private readonly onDirectory?: (directory: Directory) => Promise<void>,
  ) {
    this.ofFirstPage = [first];
    this.#seen.add(first.range.start);
  }

  /** Follows the chain. Unless `isWhole`, it leaves a long stack of pages uncounted. */
  async follow(isWhole: boolean): Promise<void> {
    let pages = 1;
    let secondPage: number | undefined;
    const below = (await this.first.numbers(TiffTag.SubIFDs)).slice(0, MAX_OVERVIEWS);
    for (const offset of below.filter(Boolean)) this.#sort(await this.#read(offset));
    for (let { next } = this.first; next !== 0;) {
      const isFar = Math.abs(next - (secondPage ?? next)) > NEAR_SECOND_PAGE;
      if (isFar && !isWhole && !this.#seen.has(next)) return;
      const directory = await this.#read(next);
      if ((subfileTypeOf(directory) & (SUBFILE.reduced | SUBFILE.mask)) === 0) {
        pages++;
        secondPage ??= next;
      } else if (pages === 1) this.#sort(directory);
      next = directory.next;
    }
    this.pages = pages;
  }

  async #read(offset: number): Promise<Directory> {
    if (this.#seen.has(offset)) {
      throw corrupt(`The directories loop: one leads back to that at byte ${grouped(offset)}.`);
    }
    if (this.#seen.add(offset).size > MAX_DIRECTORIES) {
      throw beyondReader(`It has more than the limit of ${grouped(MAX_DIRECTORIES)} directories.`);
    }
    const directory = await Directory.read(this.file, offset);
    directory.requireValuesInFile();
    await this.onDirectory?.(directory);
    return directory;
  }

  #sort(directory: Directory): void {
    const type = subfileTypeOf(directory);
    const bandsOf = (one: Directory) => one.number(TiffTag.SamplesPerPixel) ?? 1;
    if (this.ofFirstPage.push(directory) > 2 * MAX_OVERVIEWS + 2) {
      throw beyondReader(`Its first image has more than the limit of ${MAX_OVERVIEWS} overviews.`);
    }
    if (type & SUBFILE.mask) this.hasMask = true;
    else if (type & SUBFILE.reduced && bandsOf(directory) === bandsOf(this.first)) {
      this.overviews.push(directory);
    }
  }
}

function subfileTypeOf(directory: Directory): number {
  return directory.number(TiffTag.SubFileType) ?? 0;
}
