/**
 * A FITS file's headers as an index keeps them: the cards as they were written.
 * @module
 */
import { bytewiseText } from "../../../base/bytes.ts";
import { isFailure } from "../../../base/failure.ts";
import type { ByteSource } from "../../../store/byte_source.ts";
import type { HduOptions } from "../../options.ts";
import type { FinishedRead } from "../../result.ts";
import type { HeaderSaving } from "../../saving.ts";
import { Hdu } from "../header/hdu.ts";
import { LazyValues } from "../header/values.ts";
import { embeddedRange } from "../read.ts";
import type { SearchOptions } from "./early_stop.ts";
import { Search } from "./mod.ts";

/** One HDU, as plain data. */
interface SavedHdu {
  cards: string[];
  dataStart: number;
  fileSize: number | null;
  /** The tree of an ASDF extension, with a character for each byte. */
  asdf?: string;
  /** The data of a MOC, in base64. */
  moc?: string;
}

/** How an index keeps the HDUs of a FITS file. */
export const SAVING: HeaderSaving<Hdu, HduOptions, SavedHdu> = { save: saveHdu, load: replayFits };

function saveHdu({ stored, dataStart, fileSize, asdfBytes, mocBytes }: Hdu): SavedHdu {
  const asdf = asdfBytes && bytewiseText(asdfBytes);
  return { cards: stored.images, dataStart, fileSize, asdf, moc: mocBytes?.toBase64() };
}

/** Searches saved headers as it would the file, so that it stops before the same damage. */
async function replayFits(
  whole: FinishedRead<SavedHdu>,
  options: SearchOptions,
): Promise<FinishedRead<Hdu>> {
  const found: FinishedRead<Hdu> = { headers: [], omissions: [], warnings: [], failure: null };
  const file = new ReplayedFile(whole);
  try {
    await new Search(file, found, options, false, file).run();
  } catch (error) {
    if (!isFailure(error, "corrupt")) throw error;
    found.failure = error;
  }
  // They are about the end of the file.
  if (file.hasEnded) found.warnings = whole.warnings;
  return found;
}

/** A file as it looks from the HDU that was reached last. Its only bytes are that HDU's ASDF tree or MOC. */
class ReplayedFile implements ByteSource {
  readonly reads = 0;
  size: number | null = null;
  hasEnded = false;
  #hdu?: Hdu;

  constructor(private readonly whole: FinishedRead<SavedHdu>) {}

  get isSound(): boolean {
    return this.whole.failure === null;
  }

  *hdus(): Generator<Hdu> {
    const { headers, failure } = this.whole;
    let primary: Hdu | undefined;
    for (const [index, { cards, dataStart, fileSize }] of headers.entries()) {
      const hdu = this.#hdu = new Hdu(index, valuesOf(cards, index), dataStart);
      hdu.primary = primary;
      primary ??= hdu;
      if (!failure) hdu.hasNext = index + 1 < headers.length;
      this.size = fileSize;
      yield hdu;
    }
    if (failure) throw failure;
    this.hasEnded = true;
  }

  read(offset: number): Promise<Uint8Array> {
    const hdu = this.#hdu;
    const { asdf = "", moc, dataStart = 0 } = this.whole.headers[hdu?.index ?? 0] ?? {};
    if (moc) return Promise.resolve(Uint8Array.fromBase64(moc).subarray(offset - dataStart));
    const [start = 0] = (hdu && embeddedRange(hdu)) ?? [];
    const text = asdf.slice(offset - start);
    return Promise.resolve(Uint8Array.from(text, (character) => character.charCodeAt(0)));
  }
}

/** The last file's first headers. Most of their cards are the very strings that the next file has. */
const recent: LazyValues[] = [];
const MAX_RECENT = 8;

function valuesOf(cards: string[], index: number): LazyValues {
  const values = new LazyValues(cards, () => {});
  const like = recent[index];
  if (like) values.reuseKeywordsOf(like);
  if (index < MAX_RECENT) recent[index] = values;
  return values;
}
