/**
 * Which targets an ASDF file holds: by its WCS, or else by the footprint or the pointing that it states.
 * @module
 */
import type { SkyArea } from "../../sky/area.ts";
import { resultOrReason } from "../../sky/footprint.ts";
import { type Coverage, type Part, wholeCoverage } from "../part.ts";
import { centreOf, footprintOf, pointingOf } from "../shared/observation/data_model.ts";
import { JUDGED_BY_POINTING } from "../shared/observation/pointing.ts";
import { targetsNearFootprint, type TreeWithWcs, wcsPointerIn } from "./gwcs/find.ts";
import { wcsAt } from "./gwcs/mod.ts";

/** The coverage of a file whose one part is `part`. */
export function coverageOf(header: TreeWithWcs, part: Part, area: SkyArea): Coverage {
  const { coefficients } = header;
  const near = targetsNearFootprint(header, area);
  if (near?.size === 0) return wholeCoverage(part, []);
  const pointer = coefficients === undefined ? undefined : wcsPointerIn(header);
  const found = pointer === undefined || coefficients === undefined
    ? undefined
    : resultOrReason(() => wcsAt(header, pointer, coefficients));
  if (typeof found === "object") {
    // A target's answer must not depend on whether another made the coefficients worth reading.
    return wholeCoverage(
      part,
      area.inImage(found.wcs).filter(({ target }) => near?.has(target) ?? true),
    );
  }
  const region = footprintOf(header);
  if (region) {
    const caveat = found && `the stated footprint was used, since ${found}`;
    return wholeCoverage(part, resultOrReason(() => area.inRegion(region)), caveat);
  }
  const pointing = centreOf(header) ?? pointingOf(header);
  if (pointing && area.hasRadius) {
    const coverage = wholeCoverage(part, area.atPosition(pointing), JUDGED_BY_POINTING);
    return { ...coverage, caveats: [...coverage.caveats, ...found ? [found] : []] };
  }
  const needsRadius = pointing !== undefined;
  return { ...wholeCoverage(part, found ?? "it has no s_region in its meta"), needsRadius };
}
