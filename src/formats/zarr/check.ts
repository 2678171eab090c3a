/**
 * Checks that each array and group of a Zarr store has its metadata. A chunk may be left out, so
 * those prove nothing.
 * @module
 */
import { jsonIn } from "../../base/json_value.ts";
import { mapInOrder } from "../../base/streams.ts";
import type { Findings } from "../findings.ts";
import type { FolderSource } from "../folder_source.ts";
import type { PartialResult } from "../result.ts";
import type { Hierarchy } from "../shared/arrays/model.ts";

const CONCURRENCY = 48;
/** A chunk, or the metadata of a node further down. */
const OF_A_NODE = /^(c[./])?\d+([./]\d+)*$|^c$|(^|\/)(zarr\.json|\.z(array|group|attrs))$/;

/** Goes on from a store's hierarchy, which may have come from a consolidated copy. */
export async function checkFolder(
  folder: FolderSource,
  { headers: [hierarchy], copiedFrom }: PartialResult<Hierarchy>,
  findings: Findings,
): Promise<void> {
  if (!hierarchy) return;
  const { variant, arrays, groups } = hierarchy;
  const prefixOf = (path: string) => path === "/" ? "" : `${path.slice(1)}/`;
  const name = variant.startsWith("Zarr v3") ? "zarr.json" : ".zarray";

  const lackOfArray = async (path: string) => {
    const file = prefixOf(path) + name;
    const text = await folder.text(file);
    folder.forget(file);
    if (text === undefined) return [`The array ${path} lacks its metadata, ${file}.`];
    jsonIn(file, text);
    return [];
  };
  const lacksInGroup = async (path: string) => {
    const entries = (await Array.fromAsync(folder.list(prefixOf(path), false))).flat();
    const lacks: string[] = [];
    for (const { key, isFolder } of entries) {
      const child = `/${key.slice(0, -1)}`;
      if (!isFolder || arrays.has(child) || groups.has(child)) continue;
      // A node that was added after the metadata were consolidated has its own.
      const own = copiedFrom ? [name, ".zgroup"].map((file) => folder.marker(key + file)) : [];
      if ((await Promise.all(own)).some((text) => text !== undefined)) continue;
      const inside = (await folder.page(key, true)).entries;
      if (inside.some((entry) => OF_A_NODE.test(entry.key.slice(key.length)))) {
        lacks.push(`The array or group ${child} lacks its metadata.`);
      }
    }
    return lacks;
  };

  findings.add("arrays");
  const tests = [
    ...copiedFrom ? arrays.keys().map((path) => () => lackOfArray(path)) : [],
    ...groups.keys().map((path) => () => lacksInGroup(path)),
  ];
  for await (const lacks of mapInOrder(tests, CONCURRENCY, (test) => test())) {
    for (const message of lacks) findings.add("arrays", { kind: "missing", message });
  }
}
