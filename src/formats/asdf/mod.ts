import type { SkyArea } from "../../sky/area.ts";
import { resultOrReason } from "../../sky/footprint.ts";
import { lazily } from "../capabilities.ts";
import type { Format } from "../format.ts";
import { type Coverage, type Part, wholeCoverage } from "../part.ts";
import {
  centreOf,
  footprintOf,
  observationOf,
  pointingOf,
  positionOf,
} from "../shared/observation/data_model.ts";
import { fieldsFrom, OBSERVATION_SUMMARY } from "../shared/observation/mod.ts";
import { JUDGED_BY_POINTING } from "../shared/observation/pointing.ts";
import { leavesOf } from "../shared/tree_part.ts";
import { type AsdfHeader, readAsdf, treeBytes } from "./read.ts";
import { asdfReport } from "./report.ts";
import { arrayNames, lookupInAsdf, tableRows } from "./summary.ts";
import type { Tree } from "./tree.ts";

export { readAsdf, treeBytes };

const NO_TREE: Tree = { tree: null, tags: new Map() };

/** ASDF: one header, its YAML tree. */
export const format: Format<AsdfHeader> = {
  read: ({ source }, found, options) => readAsdf(source, found, options),
  report: ([header], view) => header ? asdfReport(header, view) : [],
  parts: ([header]) => [partOf(header ?? NO_TREE)],
  summary: OBSERVATION_SUMMARY.toSpliced(2, 0, "instrument.detector"),
  saving: lazily(async () => (await import("./saved.ts")).SAVING),
  sky: () => ({ coverageOf: ([header], area) => coverageOf(header ?? NO_TREE, area) }),
};

function partOf(tree: Tree): Part {
  return {
    lookup: (keyword) => lookupInAsdf(tree, keyword),
    keywords: () => leavesOf(tree.tree),
    region: () => footprintOf(tree),
    ...fieldsFrom({
      observation: () => observationOf(tree),
      position: () => positionOf(tree),
      rows: () => tableRows(tree),
      names: () => tree === NO_TREE ? null : arrayNames(tree),
    }),
  };
}

function coverageOf(tree: Tree, area: SkyArea): Coverage {
  const part = partOf(tree);
  const region = footprintOf(tree);
  if (region) return wholeCoverage(part, resultOrReason(() => area.overlapsRegion(region)));
  const pointing = centreOf(tree) ?? pointingOf(tree);
  if (pointing && area.hasRadius) {
    return wholeCoverage(part, area.holds(pointing), JUDGED_BY_POINTING);
  }
  const needsRadius = pointing !== undefined;
  return { ...wholeCoverage(part, "it has no s_region in its meta"), needsRadius };
}
