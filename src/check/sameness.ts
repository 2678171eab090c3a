/**
 * Fails the files that differ from the most common value of a keyword, or from the most common schema.
 * @module
 */
import type { Note } from "../base/hint.ts";
import { counted, grouped } from "../base/units.ts";
import { identityOf, type Value } from "../base/value.ts";
import type { Findings } from "../formats/findings.ts";
import type { FormatKind } from "../formats/kind.ts";
import { valueText } from "./requirements.ts";

/** So many differences of one file are spelled out. */
const MAX_NAMED = 5;

/** The files that have the same values. */
interface Variant {
  values: Map<string, Value>;
  files: { findings: Findings; format: FormatKind; order: number }[];
}

/** One thing that should be the same in every file. */
export class Sameness {
  readonly #variants = new Map<string, Variant>();

  /** With no keyword, it compares schemas, each with those of the same format. */
  constructor(readonly keyword?: string) {}

  /** `values` are by the names that a sentence gives them. Where variants are as common, `order` decides. */
  add(values: Map<string, Value>, file: Variant["files"][number]): void {
    const identity = (this.keyword === undefined ? file.format.name : "") + identityOf(values);
    const variant = this.#variants.get(identity) ?? { values, files: [] };
    variant.files.push(file);
    this.#variants.set(identity, variant);
  }

  /** Adds the findings, once every file has been added. It gives the notes on what was not compared. */
  judge(): Note[] {
    const all = [...this.#variants.values()];
    const formatsOf = (variants: Variant[]) =>
      new Set(variants.flatMap(({ files }) => files.map(({ format }) => format)));
    // A format in which no file has it is of another kind, as a JSON sidecar is beside its image.
    const having = formatsOf(all.filter(({ values }) => values.size > 0));
    const variants = all.map(({ values, files }) => ({
      values,
      files: files.filter(({ format }) => having.has(format)).sort((a, b) => a.order - b.order),
    })).filter(({ files }) => files.length > 0);
    const groups = Map.groupBy(variants, ({ files }) => this.keyword ?? files[0]?.format.name);
    for (const group of groups.values()) this.#compare(group);
    const what = this.keyword ?? "a schema";
    if (all.length > 0 && having.size === 0) {
      return [{ text: `No file has ${what}, so nothing was compared.` }];
    }
    return [...formatsOf(all).difference(having)].map(({ label }) => ({
      text: `No ${label} file has ${what}, so those were not compared.`,
      level: "info",
    }));
  }

  #compare(variants: Variant[]): void {
    const firstOf = ({ files }: Variant) => files[0]?.order ?? 0;
    const [usual] = variants.sort((a, b) =>
      b.files.length - a.files.length || firstOf(a) - firstOf(b)
    );
    if (!usual) return;
    const lead = `${this.keyword === undefined ? "Its schema" : "It"} differs from ${
      usual.files.length > 1 ? `${grouped(usual.files.length)} other files` : "the first file"
    }`;
    for (const { values, files } of variants) {
      const differences = this.#differences(values, usual.values);
      const unnamed = differences.splice(MAX_NAMED).length;
      if (unnamed > 0) differences.push(`and ${counted(unnamed, "further difference")}`);
      const message = `${lead}: ${differences.join("; ")}.`;
      for (const { findings } of files) {
        findings.add("same", differences.length > 0 && { kind: "same", message });
      }
    }
  }

  #differences(own: Map<string, Value>, usual: Map<string, Value>): string[] {
    const text = (value: Value) => this.keyword === undefined ? String(value) : valueText(value);
    return [...new Set([...usual.keys(), ...own.keys()])].flatMap((name) => {
      const [value = null, expected = null] = [own.get(name), usual.get(name)];
      if (identityOf(value) === identityOf(expected)) return [];
      if (value === null) return `it lacks ${name}, which is ${text(expected)}`;
      if (expected === null) return `it also has ${name}, which is ${text(value)}`;
      return `${name} is ${text(value)}, not ${text(expected)}`;
    });
  }
}
