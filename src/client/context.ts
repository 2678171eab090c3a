import { Failure } from "../base/failure.ts";
import type { Note } from "../base/hint.ts";
import { redact } from "../base/secrets.ts";
import type { Location } from "../store/location.ts";
import { Call } from "./call.ts";
import { type CallName, knownOptions, unknownOptions } from "./known_options.ts";
import { publicHint } from "./public_error.ts";
import type { Session } from "./session.ts";
import type { CallOptions, WarningHandler } from "./types.ts";

/** What one call of the library works with. Nothing in it is shared with another call. */
export class CallContext<Options extends CallOptions> extends Call {
  readonly session: Session;
  /** Only those that the call has. */
  readonly options: Options;
  readonly #onWarning?: WarningHandler;

  /** `client` is what the client that makes the call has for all of them. */
  constructor(
    name: CallName,
    given: Options,
    client: { session: Session; closing: AbortSignal; onWarning?: WarningHandler },
  ) {
    super(client.closing, given.signal);
    this.options = knownOptions(name, given);
    this.#onWarning = given.onWarning ?? client.onWarning;
    this.session = client.session.forCall(this.warn);
    for (const text of unknownOptions(name, given)) this.warn({ text });
  }

  /** Gives a note to the caller. What the caller's handler throws is no bug of ours, and ends the call. */
  readonly warn = (note: Note): void => {
    try {
      tell(this.#onWarning, note);
    } catch (error) {
      this.stop(error);
    }
  };

  /** Gives the notes that follow a stream's last item. */
  warnAtEnd(notes: Note[]): void {
    notes.forEach(this.warn);
    this.signal.throwIfAborted();
  }

  /** Parses a location, which may not even be text. */
  locate(text: unknown): Promise<Location> {
    if (typeof text === "string" || text instanceof URL) return this.session.locate(String(text));
    throw new Failure("usage", "A location must be a string", `It is ${typeof text}.`);
  }

  /** Parses one location or several. */
  locateAll(texts: unknown): Promise<Location[]> {
    return Promise.all([texts].flat().map((text) => this.locate(text)));
  }
}

/** Gives a handler a note, without secrets. */
export function tell(handler: WarningHandler | undefined, { text, hint, level }: Note): void {
  handler?.(redact(text), hint && publicHint(hint), level ?? "warning");
}
