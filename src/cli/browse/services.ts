import type { Config } from "../../config/mod.ts";
import type { Stores } from "../../store/store.ts";
import type { SessionEvent } from "./state.ts";

/** What tasks work with. */
export interface Services {
  stores: Stores;
  config: Config;
}

/** How a task reports, and learns that it is no longer wanted. */
export interface TaskIo {
  emit(event: SessionEvent): void;
  signal: AbortSignal;
}

/** Work that runs beside the loop, and reports by events. */
export type Task = (services: Services, io: TaskIo) => Promise<void>;
