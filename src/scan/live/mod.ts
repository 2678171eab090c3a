import { countedAhead } from "../../base/counted_ahead.ts";
import { mapWithinMemory, type MemoryShare } from "../../base/memory_budget.ts";
import type { Resources } from "../../base/resources.ts";
import type { Location } from "../../store/location.ts";
import type { Stores } from "../../store/store.ts";
import { isRuledOutByName } from "../filters/filter.ts";
import { needsNoHeader, type ScanPlan } from "../query/plan.ts";
import { partitionRows } from "../rows/covers.ts";
import { rowsOfOutcome } from "../rows/judge.ts";
import { droppedRow, type ScanRow } from "../rows/row.ts";
import type { RowBatch, RowSource } from "../rows/source.ts";
import type { Candidate } from "../select/candidate.ts";
import type { Input } from "../select/input.ts";
import { contentOf, isWantedContent } from "../select/rules.ts";
import { shardTest } from "../select/shard.ts";
import { HeaderReader } from "./header_reader.ts";

/** Rows from the files themselves. */
export class LiveRows implements RowSource {
  readonly #reader: HeaderReader;

  constructor(stores: Stores, resources: Resources, private readonly plan: ScanPlan) {
    const onDownload = (uri: string) =>
      plan.options.onWarning?.({
        text:
          `This scan needs every HDU, so it downloads the whole of each compressed file, such as ${uri}.`,
        hint: { kind: "name-one-hdu" },
        level: "info",
      });
    this.#reader = new HeaderReader(stores, resources, plan.read, {
      ...plan.options,
      formats: plan.formats,
      onDownload,
    });
  }

  async *batches(inputs: Input[], piped?: AsyncGenerator<Location>): AsyncGenerator<RowBatch> {
    const { concurrency, shard, onTotal, consumer } = this.plan.options;
    const isInShard = await shardTest(shard);
    const all = this.#reader.candidates(inputs, piped);
    async function* inShard() {
      for await (const candidate of all) if (isInShard(candidate.uri)) yield candidate;
    }
    const read = async (candidate: Candidate, share: MemoryShare) => ({
      rows: await this.rowsOf(candidate, share),
    });
    const listed = shard ? inShard() : all;
    const chosen = consumer?.listing?.choose(listed) ?? listed;
    yield* mapWithinMemory(countedAhead(chosen, onTotal), concurrency, read);
  }

  /** A candidate's rows. It has none if it is of no wanted format, and may be a folder after all. */
  async rowsOf(candidate: Candidate, share?: MemoryShare): Promise<ScanRow[]> {
    const { plan } = this;
    const { options } = plan;
    if (candidate.hits && needsNoHeader(plan)) {
      return partitionRows(candidate, candidate.hits, options);
    }
    if (isRuledOutByName(candidate, options)) {
      return [droppedRow(candidate)];
    }
    const outcome = await this.#reader.read(candidate, share);
    if (Array.isArray(outcome)) {
      const rows = mapWithinMemory(
        outcome,
        options.concurrency,
        (each, own) => this.rowsOf(each, own),
      );
      return (await Array.fromAsync(rows)).flat();
    }
    if (isWantedContent(candidate, contentOf(outcome))) {
      return await rowsOfOutcome(candidate, outcome, plan.read, options);
    }
    options.notes.skipped.add(candidate.location.key);
    return [];
  }
}
