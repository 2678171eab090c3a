import type { Session } from "../../client/session.ts";
import type { SessionEvent } from "./state.ts";

/** What tasks work with. */
export interface Services {
  session: Session;
  /** The keys to ask for in each request of a listing. */
  pageSize: number;
  /** Has `show` called with each reason why the work is slow, in place of a line on stderr. */
  takeNotices(show: (sentence: string) => void): void;
}

/** How a task reports, and learns that it is no longer wanted. */
export interface TaskIo {
  emit(event: SessionEvent): void;
  signal: AbortSignal;
}

/** Work that runs beside the loop, and reports by events. */
export type Task = (services: Services, io: TaskIo) => Promise<void>;
