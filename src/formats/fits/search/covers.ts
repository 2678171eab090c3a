import type { SkyArea } from "../../../sky/area.ts";
import { type Hit, resultOrReason } from "../../../sky/footprint.ts";
import { selects } from "../../hdu_selector.ts";
import type { HduOptions } from "../../options.ts";
import { type Coverage, Unknown } from "../../part.ts";
import { JUDGED_BY_POINTING, pointingIn } from "../../shared/observation/pointing.ts";
import type { Hdu } from "../header/hdu.ts";
import { textOf } from "../header/layout.ts";
import { skyOfMoc } from "../moc.ts";
import { wcsOfEvents } from "../wcs/events.ts";
import { wcsOfImage } from "../wcs/mod.ts";
import { chosenHdu, matchingHdus } from "./keywords.ts";
import { filePart, hduPart } from "./parts.ts";

const NOTHING_TO_JUDGE = "it has neither an image with a celestial WCS nor an S_REGION";

/** The HDUs that overlap an area: each image or event list by its WCS, a MOC by its pixels, or else by a stated footprint or pointing. */
export function coverageOf(hdus: Hdu[], area: SkyArea, options: HduOptions): Coverage {
  return new HduJudge(hdus, area, options).coverage();
}

class HduJudge {
  readonly #found: Coverage = { covering: [], unjudged: [], caveats: [] };
  /** Whether the user picked HDUs, which the primary header then speaks for. */
  readonly #isNarrowed: boolean;
  readonly #wanted: Hdu[];
  #hasVerdict = false;

  constructor(
    private readonly hdus: Hdu[],
    private readonly area: SkyArea,
    { hdu: selector, query }: HduOptions,
  ) {
    const chosen = selector && chosenHdu(hdus, selector);
    this.#isNarrowed = selector !== undefined || query?.hdus !== undefined;
    this.#wanted = query?.hdus
      ? matchingHdus(hdus, query.hdus)
      : hdus.filter((hdu) =>
        !selector || hdu === chosen || ("name" in selector && selects(selector, hdu))
      );
  }

  coverage(): Coverage {
    const found = this.#found;
    const withWcs = new Set(this.#wanted.filter((hdu) => this.#byWcs(hdu) || this.#byMoc(hdu)));
    const bare = this.#wanted.filter((hdu) => !withWcs.has(hdu));
    // A footprint in the primary header speaks for the whole file, and gives way to its images' own.
    const stated = bare.filter((hdu) => (withWcs.size === 0 || hdu.isImage) && this.#byRegion(hdu));
    const names = new Set([...withWcs, ...stated].map(({ name }) => name));
    if (bare.some((hdu) => hdu.isImage && names.has(hdu.name) && !stated.includes(hdu))) {
      found.unjudged.push("some of its images have no celestial WCS");
    }
    if (names.size === 0 && this.#isNarrowed) {
      for (const hdu of this.#wanted) this.#byRegion(hdu, hdu.primary);
    }
    if (this.#hasVerdict) found.covering.sort((a, b) => indexOf(a) - indexOf(b));
    else this.#byPointing();
    if (!this.#hasVerdict && found.unjudged.length === 0) found.unjudged.push(NOTHING_TO_JUDGE);
    return found;
  }

  /** False where it is neither an image nor an event list with a celestial WCS. */
  #byWcs(hdu: Hdu): boolean {
    const outcome = wcsOfImage(hdu) ?? wcsOfEvents(hdu);
    if (!outcome) return false;
    if (typeof outcome === "object") {
      this.#decide(hdu, this.area.inImage(outcome.wcs));
      this.#found.caveats.push(...outcome.caveats);
    } else if (this.#byRegion(hdu)) {
      this.#found.caveats.push(`the stated footprint was used, since ${outcome}`);
    } else this.#found.unjudged.push(outcome);
    return true;
  }

  /** False where it is no MOC of the sky. */
  #byMoc(hdu: Hdu): boolean {
    const moc = skyOfMoc(hdu);
    if (typeof moc === "string") this.#found.unjudged.push(moc);
    else if (moc) this.#decide(hdu, this.area.inMoc(moc));
    return moc !== undefined;
  }

  /** False where the holder states no footprint. */
  #byRegion(hdu: Hdu, holder = hdu): boolean {
    const region = textOf(holder.values, "S_REGION");
    if (!region) return false;
    const outcome = resultOrReason(() => this.area.inRegion(region));
    if (typeof outcome === "string") this.#found.unjudged.push(outcome);
    else this.#decide(hdu, outcome);
    return true;
  }

  #byPointing(): void {
    const found = this.#found;
    for (const hdu of this.#wanted) {
      const inherited = this.#isNarrowed ? hdu.primary : undefined;
      const pointing = pointingIn(hdu.cards) ?? (inherited && pointingIn(inherited.cards));
      if (!pointing) continue;
      if (pointing instanceof Unknown) found.unjudged.push(pointing.reason);
      else if (!this.area.hasRadius) found.needsRadius = true;
      else this.#decide(hdu, this.area.atPosition(pointing));
    }
    if (!this.#hasVerdict) return;
    // Why there is no WCS to use is then a remark on the judgement, and no longer the lack of one.
    found.caveats.push(JUDGED_BY_POINTING, ...found.unjudged.splice(0));
  }

  #decide(hdu: Hdu, hits: Hit[]): void {
    this.#hasVerdict = true;
    if (hits.length === 0) return;
    // A primary header with no data speaks for its file.
    const speaksForFile = hdu.index === 0 && hdu.isEmpty && !this.#isNarrowed;
    const part = speaksForFile ? filePart(this.hdus) : hduPart(this.hdus, hdu, this.#isNarrowed);
    this.#found.covering.push({
      part,
      hdu: { hdu_index: hdu.index, name: hdu.name || null },
      hits,
    });
  }
}

function indexOf({ hdu }: Coverage["covering"][number]): number {
  return hdu?.hdu_index ?? 0;
}
