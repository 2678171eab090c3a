import { invalidValue } from "../../base/failure.ts";
import { onSky } from "../../sky/position.ts";
import { Targets } from "../../sky/targets.ts";

/** The targets that a library's caller gave as objects. `origin` is what it calls them, for the error. */
export function targetsOfRecords(records: Iterable<unknown>, origin: string): Targets {
  const rule = "a location, or a list of { name, ra, dec } with the angles as numbers of degrees";
  if (!(Symbol.iterator in Object(records))) throw invalidValue(origin, String(records), rule);
  const targets = new Targets();
  for (const record of records) {
    const { name, ra, dec } = Object(record);
    const position = typeof ra === "number" && typeof dec === "number" ? onSky(ra, dec) : undefined;
    if (!position) throw invalidValue(`${origin}[${targets.count}]`, `${ra} ${dec}`, rule);
    targets.add(position.ra, position.dec, String(name ?? ""));
  }
  return targets;
}
