import { isFailure } from "../../../base/failure.ts";
import type { ByteSource } from "../../../store/byte_source.ts";
import { needsEveryHdu, noSuchHdu } from "../../hdu_selector.ts";
import { emptyResult, type PartialResult } from "../../result.ts";
import type { Hdu } from "../header/hdu.ts";
import { readMoc } from "../moc.ts";
import { embeddedRange, readEmbedded } from "../read.ts";
import { checkData, endOf, hasRoomAfter, walk } from "../walk/mod.ts";
import { type CardsNeeded, ReadPlanner } from "../walk/read_planner.ts";
import {
  cardsForAnswer,
  cardsForVerdict,
  overrides,
  type SearchOptions,
  type Verdict,
  verdictOf,
} from "./early_stop.ts";
import { chosenHdu } from "./keywords.ts";
import { filePart, isAnswered } from "./parts.ts";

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
  readonly #planner?: ReadPlanner;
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
    const { history } = options.query;
    this.#hdus = found.headers;
    // Only an object itself has offsets that mean the same in the next one.
    if (history && source.holds && source.size !== null) {
      this.#planner = new ReadPlanner(source, history, this.#cardsNeeded);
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
      this.#planner?.finish();
    }
    const [primary, last] = [hdus[0], hdus.at(-1)];
    if (last) last.hasNext ??= hasRoomAfter(source, last);
    const chosen = this.#verdict === "fails" ? primary : chosenHdu(hdus, options.hdu);
    if (!chosen && options.hdu) throw noSuchHdu(options.hdu, hdus.map(({ label }) => label));
    if (chosen && !this.saved?.isSound) checkData(source, chosen);
    if (this.#verdict && !this.#isOverridden && !this.mustBeRepeated) {
      found.ruledOutBy = filePart(hdus);
      found.keepsFootprints = this.#verdict !== "fails" && !(this.hasHopped && primary?.isImage);
    }
  }

  async #walk(): Promise<void> {
    const { source, found, options } = this;
    const { earlyTest, hdus: pattern, isSaved, sky, cutsImages } = options.query;
    const hdus = this.#hdus;
    for await (
      const hdu of this.saved?.hdus() ?? walk(source, found, options, Infinity, this.#planner)
    ) {
      hdus.push(hdu);
      hdu.fileSize = source.size;
      if (hdu.dataStart < 0) continue;
      if (hdu.index === 0) this.#verdict = verdictOf(hdu, options);
      if (this.#verdict === "fails" && (hdu.isPartial || !earlyTest?.seeksKeyword())) return;
      const isNamed = options.hdu
        ? hdu === chosenHdu(hdus, options.hdu)
        : pattern?.names.toUpperCase() === hdu.name.toUpperCase();
      if (isNamed) await readEmbedded(source, hdu, options);
      if (sky && !cutsImages) await readMoc(source, hdu, options);
      const range = isSaved && embeddedRange(hdu);
      if (range) {
        const { treeBytes } = await import("../../asdf/mod.ts");
        hdu.asdfBytes = await treeBytes(source, options, ...range);
      }
      if (this.#verdict === "fails unless overridden" && hdu.index > 0 && earlyTest) {
        this.#isOverridden ||= overrides(hdu, earlyTest);
        if (this.mustBeRepeated) return;
      }
      await options.passing?.onHeader();
      if (isAnswered(hdus, options)) return;
      if (await options.passing?.endsAt(endOf(hdu))) return void (hdu.hasNext = false);
    }
  }

  readonly #cardsNeeded: CardsNeeded = (hdu) => {
    const { options } = this;
    const { earlyTest } = options.query;
    const verdict = hdu.index === 0 ? verdictOf(hdu, options) : undefined;
    const mayStop = verdict === "fails" ? !earlyTest?.seeksKeyword() : verdict && this.mayHop;
    if (mayStop && earlyTest) return cardsForVerdict(hdu, earlyTest);
    const { cutsImages, readsRows } = options.query;
    if (cutsImages || readsRows || needsEveryHdu(options.query, options.hdu)) return;
    return cardsForAnswer([...this.#hdus, hdu], options);
  };
}
