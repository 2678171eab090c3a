import { type Circle, resultOrReason } from "../../sky/footprint.ts";
import { overlapOf } from "../../sky/overlap.ts";
import { regionOverlaps } from "../../sky/region.ts";
import type { Coverage, HduOptions } from "../format.ts";
import type { Hdu } from "./hdu.ts";
import { chosenHdu } from "./keywords.ts";
import { axesOf, textOf } from "./layout.ts";
import { selects } from "./selector.ts";
import { wcsOf } from "./wcs.ts";
import { WcsCards } from "./wcs_cards.ts";

/** The HDUs that overlap a circle: each image by its WCS, or else by a stated footprint. */
export function coverageOf(hdus: Hdu[], circle: Circle, { hdu: selector }: HduOptions): Coverage {
  const coverage: Coverage = { covers: [], unjudged: [], caveats: [] };
  const chosen = selector && chosenHdu(hdus, selector);
  const wanted = hdus.filter((hdu) =>
    !selector || hdu === chosen || ("name" in selector && selects(selector, hdu))
  );
  const add = ({ index, name }: Hdu, [x, y]: (number | null)[] = [null, null]) =>
    coverage.covers.push({ hdu_index: index, name: name || null, x: x ?? null, y: y ?? null });
  /** False where the HDU states none. */
  const byFootprint = (hdu: Hdu, holder = hdu) => {
    const region = textOf(holder.values, "S_REGION");
    const outcome = region && resultOrReason(() => regionOverlaps(region, circle));
    if (outcome === true) add(hdu);
    else if (outcome) coverage.unjudged.push(outcome);
    return region !== "";
  };
  const judged: Hdu[] = [];
  const bare: Hdu[] = [];
  for (const hdu of wanted) {
    const found = isImage(hdu)
      ? resultOrReason(() => wcsOf(new WcsCards(hdu), axesOf(hdu.values)))
      : undefined;
    if (typeof found === "object") {
      const overlap = overlapOf(found.wcs, circle);
      if (overlap) add(hdu, overlap.pixel?.map((coordinate) => Number(coordinate.toFixed(4))));
      coverage.caveats.push(...found.caveats);
    } else if (found && byFootprint(hdu)) {
      coverage.caveats.push(`the stated footprint was used, since ${found}`);
    } else if (found) coverage.unjudged.push(found);
    (found ? judged : bare).push(hdu);
  }
  // A footprint in the primary header speaks for the whole file, and gives way to its images' own.
  const hasWcs = judged.length > 0;
  const stated = bare.filter((hdu) => (!hasWcs || isImage(hdu)) && byFootprint(hdu));
  const names = new Set([...judged, ...stated].map(({ name }) => name));
  if (bare.some((hdu) => isImage(hdu) && names.has(hdu.name) && !stated.includes(hdu))) {
    coverage.unjudged.push("some of its images have no celestial WCS");
  }
  if (names.size === 0 && !(chosen && hdus[0] && byFootprint(chosen, hdus[0]))) {
    coverage.unjudged.push("it has neither an image with a celestial WCS nor an S_REGION");
  }
  return coverage;
}

function isImage({ isTable, type, values }: Hdu): boolean {
  const axes = axesOf(values);
  return !isTable && type !== "GroupsHDU" && axes.length > 0 && !axes.includes(0);
}
