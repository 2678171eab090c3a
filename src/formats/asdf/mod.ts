import type { ByteSource } from "../../store/byte_source.ts";
import { lazily } from "../capabilities.ts";
import type { Format } from "../format.ts";
import type { ReadOptions } from "../options.ts";
import type { Part } from "../part.ts";
import type { PartialResult } from "../result.ts";
import { footprintOf, observationOf, positionOf } from "../shared/observation/data_model.ts";
import { fieldsFrom, OBSERVATION_SUMMARY } from "../shared/observation/mod.ts";
import { leavesOf } from "../shared/tree_part.ts";
import { targetsNearFootprint, wcsPointerIn } from "./gwcs/find.ts";
import { type AsdfHeader, readAsdf } from "./read.ts";
import { treeBytes } from "./tree_bytes.ts";
import { asdfReport } from "./report.ts";
import { arrayNames, arrayTypes, lookupInAsdf, tableRows } from "./summary.ts";
import type { Tree } from "./tree.ts";

export { readAsdf, treeBytes };

const NO_TREE: Tree = { tree: null, tags: new Map() };

const loadCoefficients = lazily(() => import("./gwcs/coefficients.ts"));
const loadChain = lazily(() => import("./blocks/chain.ts"));
const loadSummary = lazily(() => import("./gwcs/summary.ts"));

/** ASDF: one header, its YAML tree. */
export const format: Format<AsdfHeader> = {
  read: ({ source }, found, options) => readWithWcs(source, found, options),
  data: ({ coefficients: _, ...header }) => header,
  report: ([header], view) => header ? asdfReport(header, view) : [],
  parts: ([header]) => [partOf(header ?? NO_TREE)],
  summary: OBSERVATION_SUMMARY.toSpliced(2, 0, "instrument.detector"),
  saving: lazily(async () => (await import("./saved.ts")).SAVING),
  sky: lazily(async () => {
    const { coverageOf } = await import("./covers.ts");
    return { coverageOf: ([header = NO_TREE], area) => coverageOf(header, partOf(header), area) };
  }),
  images: lazily(() => import("./image/mod.ts")),
  checks: lazily(() => import("./check.ts")),
  schemas: () => ({ schemaOf: ([header = NO_TREE]) => arrayTypes(header) }),
};

/** A peek shows the WCS. A scan needs it only where the file's footprint is near a target. */
async function readWithWcs(
  source: ByteSource,
  found: PartialResult<AsdfHeader>,
  options: ReadOptions,
): Promise<void> {
  const whole = await readAsdf(source, found, options);
  const [{ query, keywords, isPreview, all }, [header]] = [options, found.headers];
  if (all && !query) await (await loadChain()).requireBlocks(source, whole, { isFree: true });
  const isWanted = query ? query.sky || query.cutsImages : keywords.length === 0 && !isPreview;
  const pointer = isWanted ? wcsPointerIn(whole) : undefined;
  if (!header || pointer === undefined) return;
  if (query?.area && targetsNearFootprint(whole, query.area)?.size === 0) return;
  const coefficients = await (await loadCoefficients()).readCoefficients(source, whole, pointer);
  if (query) header.coefficients = coefficients;
  else header.wcs = (await loadSummary()).summariseGwcs(whole, pointer, coefficients);
}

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
