import { isFailure } from "../../base/failure.ts";
import type { ByteSource } from "../../store/byte_source.ts";
import { emptyResult, type PartialResult } from "../format.ts";
import {
  cardsForAnswer,
  cardsForVerdict,
  overrides,
  type SearchOptions,
  type Verdict,
  verdictOf,
} from "./enough.ts";
import { type CardsNeeded, Guide } from "./guide.ts";
import type { Hdu } from "./hdu.ts";
import { chosenHdu } from "./keywords.ts";
import { filePart, isAnswered } from "./parts.ts";
import { embeddedExtent, readEmbedded } from "./read.ts";
import { needsEveryHdu, noSuchHdu } from "./selector.ts";
import { checkData, hasRoomAfter, walk } from "./walk.ts";

/** Reads headers until all that a scan seeks is found, or has no place left to be. */
export async function searchFits(
  source: ByteSource,
  found: PartialResult<Hdu>,
  options: SearchOptions,
): Promise<void> {
  const search = new Search(source, found, options, true);
  try {
    await search.run();
    if (!search.mustBeRepeated) return;
  } catch (error) {
    const isOfTheFile = isFailure(error, "corrupt") || isFailure(error, "usage");
    if (!isOfTheFile || !search.hasHopped) throw error;
  }
  Object.assign(found, emptyResult());
  await new Search(source, found, options, false).run();
}

/** One pass over a file's headers. */
export class Search {
  readonly #hdus: Hdu[];
  readonly #guide?: Guide;
  #verdict?: Verdict;
  #isOverridden = false;

  /**
   * `mayHop` lets it go on to the extensions from a primary header that it has read only in part.
   * `saved` gives the HDUs in place of the source, which then needs only the bytes of an ASDF tree.
   */
  constructor(
    private readonly source: ByteSource,
    private readonly found: PartialResult<Hdu>,
    private readonly options: SearchOptions,
    private readonly mayHop: boolean,
    private readonly saved?: { hdus(): Iterable<Hdu>; isSound: boolean },
  ) {
    const { precedents } = options.query;
    this.#hdus = found.headers;
    // Only an object itself has offsets that mean the same in the next one.
    if (precedents && source.holds && source.size !== null) {
      this.#guide = new Guide(source, precedents, this.#cardsNeeded);
    }
  }

  get hasHopped(): boolean {
    return this.#verdict === "fails unless overridden" && this.#hdus[0]?.isPartial === true;
  }

  /** Whether the file may match after all, or had no header where the like file had its second. */
  get mustBeRepeated(): boolean {
    const [primary, second] = this.#hdus;
    if (!primary || !this.hasHopped) return false;
    return this.#isOverridden || (!second && hasRoomAfter(this.source, primary) !== false);
  }

  async run(): Promise<void> {
    const { source, found, options } = this;
    const hdus = this.#hdus;
    try {
      await this.#walk();
    } catch (error) {
      // A file that is ruled out is read on only for a note's sake, which must not change its row.
      if (this.#verdict !== "fails" || !isFailure(error, "corrupt")) throw error;
    } finally {
      this.#guide?.finish();
    }
    const [primary, last] = [hdus[0], hdus.at(-1)];
    if (last) last.hasNext ??= hasRoomAfter(source, last);
    const chosen = this.#verdict === "fails" ? primary : chosenHdu(hdus, options.hdu);
    if (!chosen && options.hdu) throw noSuchHdu(options.hdu, hdus.map(({ label }) => label));
    if (chosen && !this.saved?.isSound) checkData(source, chosen);
    if (this.#verdict && !this.#isOverridden && !this.mustBeRepeated) {
      found.ruledOutBy = filePart(hdus);
    }
  }

  async #walk(): Promise<void> {
    const { source, found, options } = this;
    const { filter, hdus: pattern, isSaved } = options.query;
    const hdus = this.#hdus;
    for await (
      const hdu of this.saved?.hdus() ?? walk(source, found, options, Infinity, this.#guide)
    ) {
      hdus.push(hdu);
      hdu.fileSize = source.size;
      if (hdu.dataStart < 0) continue;
      if (hdu.index === 0) this.#verdict = verdictOf(hdu, options);
      if (this.#verdict === "fails" && (hdu.isPartial || !filter?.seeksKeyword())) return;
      const isNamed = options.hdu
        ? hdu === chosenHdu(hdus, options.hdu)
        : pattern?.names.toUpperCase() === hdu.name.toUpperCase();
      if (isNamed) await readEmbedded(source, hdu, options);
      const extent = isSaved && embeddedExtent(hdu);
      if (extent) {
        const { treeBytes } = await import("../asdf/mod.ts");
        hdu.asdfBytes = await treeBytes(source, options, ...extent);
      }
      if (this.#verdict === "fails unless overridden" && hdu.index > 0 && filter) {
        this.#isOverridden ||= overrides(hdu, filter);
        if (this.mustBeRepeated) return;
      }
      if (isAnswered(hdus, options)) return;
    }
  }

  readonly #cardsNeeded: CardsNeeded = (hdu) => {
    const { options } = this;
    const { filter } = options.query;
    const verdict = hdu.index === 0 ? verdictOf(hdu, options) : undefined;
    const mayStop = verdict === "fails" ? !filter?.seeksKeyword() : verdict && this.mayHop;
    if (mayStop && filter) return cardsForVerdict(hdu, filter);
    if (needsEveryHdu(options.query, options.hdu)) return;
    return cardsForAnswer([...this.#hdus, hdu], options);
  };
}
