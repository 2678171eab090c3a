import { type Hierarchy, splitPath } from "../shared/arrays/model.ts";

/**
 * Gives each group the dimensions that its arrays name, as NetCDF would define them. One that a group
 * above has with the same length is that group's. One whose arrays disagree has no length to give.
 */
export function addDimensions({ groups, arrays }: Hierarchy): void {
  const byGroup = Map.groupBy(arrays, ([path]) => splitPath(path)[0]);
  const isInherited = (path: string, name: string, length: number): boolean => {
    const [parent] = splitPath(path);
    return path !== "/" &&
      (groups.get(parent)?.dimensions?.get(name) === length || isInherited(parent, name, length));
  };
  for (const [path, group] of [...groups].sort(([a], [b]) => a.length - b.length)) {
    const lengths = new Map<string, number>();
    for (const [, { dimensions = [], shape }] of byGroup.get(path) ?? []) {
      for (const [axis, name] of dimensions.entries()) {
        const length = shape?.[axis] ?? NaN;
        if (name) lengths.set(name, (lengths.get(name) ?? length) === length ? length : NaN);
      }
    }
    const own = [...lengths].filter(([name, length]) =>
      length >= 0 && !isInherited(path, name, length)
    );
    if (own.length > 0) {
      groups.set(path, { dimensions: new Map(own), unlimited: [], attributes: group.attributes });
    }
  }
}
