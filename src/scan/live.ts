import type { Resources } from "../base/resources.ts";
import { mapInOrder } from "../base/streams.ts";
import type { Location } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import { failsByPartition } from "./partition.ts";
import { needsNoHeader, type ScanPlan } from "./plan.ts";
import { coveringRow, droppedRow, rowsOfOutcome, type ScanRow } from "./row.ts";
import { shardTest } from "./shard.ts";
import type { RowBatch, RowSource } from "./source.ts";
import type { Target } from "./target.ts";
import { isWantedOutcome, TargetReader } from "./target_reader.ts";
import type { Place } from "./targets.ts";

/** Rows from the files themselves. */
export class LiveRows implements RowSource {
  readonly #reader: TargetReader;

  constructor(stores: Stores, resources: Resources, private readonly plan: ScanPlan) {
    const onDownload = (uri: string) =>
      plan.options.onWarning?.({
        text:
          `This scan needs every HDU, so it downloads the whole of each compressed file, such as ${uri}.`,
        hint: { kind: "name-one-hdu" },
      });
    this.#reader = new TargetReader(stores, resources, plan.read, { ...plan.options, onDownload });
  }

  async *batches(places: Place[], piped?: AsyncGenerator<Location>): AsyncGenerator<RowBatch> {
    const { concurrency, shard } = this.plan.options;
    const isInShard = await shardTest(shard);
    const all = this.#reader.targets(places, piped);
    async function* inShard() {
      for await (const target of all) if (isInShard(target.uri)) yield target;
    }
    const read = async (target: Target) => ({ rows: await this.rowsOf(target) });
    yield* mapInOrder(shard ? inShard() : all, concurrency, read);
  }

  /** A target's rows. It has none if it is of no wanted format, and may be a folder after all. */
  async rowsOf(target: Target): Promise<ScanRow[]> {
    const { plan } = this;
    const { options } = plan;
    if (target.isCovering && needsNoHeader(plan)) return [coveringRow(target, options)];
    if (failsByPartition(target, options.conditions, options.notes)) return [droppedRow(target)];
    const outcome = await this.#reader.read(target);
    if (Array.isArray(outcome)) {
      const rows = mapInOrder(outcome, options.concurrency, (each) => this.rowsOf(each));
      return (await Array.fromAsync(rows)).flat();
    }
    if (isWantedOutcome(target, outcome)) {
      return await rowsOfOutcome(target, outcome, plan.read, options);
    }
    options.notes.skipped(target.location.key);
    return [];
  }
}
