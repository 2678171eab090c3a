import type { Session } from "../../client/session.ts";
import type { SessionEvent } from "./state.ts";

/** What the command gives the browser to work with. */
export interface Setup {
  session: Session;
  /** The keys to ask for in every request of a listing, where the user has chosen a number. */
  pageSize?: number;
  /** The arguments that a scan command needs to see what this browser sees. */
  scanFlags: string[];
  /** The stream that leads to the terminal. */
  output: typeof Deno.stderr;
  /** Has `show` called with each reason why the work is slow, in place of a line on stderr. */
  takeNotices(show: (sentence: string) => void): void;
}

/** What tasks work with. */
export interface Services extends Setup {
  /** Gives the terminal back as it was, for as long as some work takes. */
  lendTerminal(work: () => Promise<void>): Promise<void>;
}

/** How a task reports, and learns that it is no longer wanted. */
export interface TaskIo {
  emit(event: SessionEvent): void;
  /** Reports even though the task has been cancelled. The event must say what it belongs to. */
  emitLast(event: SessionEvent): void;
  signal: AbortSignal;
}

/** Work that runs beside the loop, and reports by events. */
export type Task = (services: Services, io: TaskIo) => Promise<void>;
