/**
 * Tests each file's keywords against what the user expects of all of them.
 * @module
 */
import { Failure, isDamage } from "../base/failure.ts";
import type { Note } from "../base/hint.ts";
import { catalogBeside } from "../formats/dataset_roots.ts";
import type { Outcome } from "../quicklook/result.ts";
import { comparisonsOf } from "../scan/conditions/clause.ts";
import { withKey } from "../scan/filters/filter.ts";
import { objectFieldOf, PartValues } from "../scan/filters/part_values.ts";
import type { ScanPlan } from "../scan/query/plan.ts";
import { NO_PART } from "../formats/part.ts";
import { hasWildcard } from "../base/wildcard.ts";
import { baseNameOf } from "../store/location.ts";
import { PARTITION_LIST } from "./catalogs.ts";
import type { CheckedFile } from "./file.ts";
import type { CheckRequest } from "./request.ts";
import { testRequirements } from "./requirements.ts";
import { Sameness } from "./sameness.ts";

/** The requirements and the comparisons of one check. */
export class Expectations {
  /** What must be read of each file. */
  readonly keywords: string[];
  readonly #comparisons: Sameness[];

  constructor(private readonly request: CheckRequest) {
    const { requirements, same, comparesSchemas } = request;
    const required = comparisonsOf(requirements.map(({ clause }) => clause));
    this.keywords = [
      ...required.map(({ keyword }) => keyword),
      ...same,
      ...comparesSchemas ? ["@names"] : [],
    ];
    this.#comparisons = [
      ...comparesSchemas ? [new Sameness()] : [],
      ...same.map((keyword) => new Sameness(keyword)),
    ];
  }

  /** Whether no file can be judged before all have been read. */
  get comparesFiles(): boolean {
    return this.#comparisons.length > 0;
  }

  /** Tests the requirements, and keeps the values to compare. `order` is the file's place among all. */
  async test(file: CheckedFile, outcome: Outcome, plan: ScanPlan, order: number): Promise<void> {
    if (this.keywords.length === 0 || isExempt(file, outcome)) return;
    const { candidate, findings } = file;
    if (outcome instanceof Failure || outcome.failure) {
      // A damaged file fails as that. One that merely cannot be read must not pass.
      if (!(outcome instanceof Failure) && isDamage(outcome.failure)) return;
      for (const { text } of this.request.requirements) {
        findings.add("require", {
          kind: "require",
          message: `It fails ${text}: its keywords cannot be read.`,
        });
      }
      return;
    }
    const { format, headers, kind } = outcome;
    const { options, read } = plan;
    const part = withKey(format.parts(headers, read)[0] ?? NO_PART, candidate, options);
    const values = new PartValues(
      part,
      candidate,
      (name) => objectFieldOf(outcome, name),
      options.notes,
    );
    testRequirements(this.request, (keyword) => values.lookup(keyword), findings);
    for (const comparison of this.#comparisons) {
      const { keyword } = comparison;
      const own = keyword === undefined
        ? (await format.schemas?.())?.schemaOf(headers) ?? new Map()
        : new Map(
          values.lookup(keyword).filter(({ value }) => value !== null)
            .map(({ name, value }) => [hasWildcard(keyword) ? name : keyword, value]),
        );
      comparison.add(own, { findings, format: kind, order });
    }
  }

  /** Fails the files that differ, once all have been tested. It gives the notes on what was not compared. */
  compare(): Note[] {
    return this.#comparisons.flatMap((comparison) => comparison.judge());
  }
}

/** What lies beside the data is not held to what is expected of them. */
function isExempt({ candidate }: CheckedFile, outcome: Outcome): boolean {
  const { isBystander, listed, inTable, location: { key } } = candidate;
  if (isBystander && (outcome instanceof Failure || outcome.kind.content.isGuessed)) return true;
  const isOfCatalog = catalogBeside(key) !== undefined || baseNameOf(key) === PARTITION_LIST;
  return inTable?.logged?.holdsDeletes === true || (listed !== undefined && isOfCatalog);
}
