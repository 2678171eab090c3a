import { pathToFileURL } from "node:url";
import { asFailure, Failure } from "../../base/failure.ts";
import type { Note } from "../../base/hint.ts";
import { mapInOrder } from "../../base/streams.ts";
import type { Session } from "../../client/session.ts";
import { labelOf, type Location, uriOf } from "../../store/location.ts";
import { fileNameOf, type HandedObject } from "./launch.ts";
import { run, runOnBytes } from "./process.ts";
import type { Program } from "./programs.ts";

/** Other users can read a command line, so a link lasts only as long as a program needs to start. */
const LINK_SECONDS = 10 * 60;
const QUEUED_AT_ONCE = 4;
const SIGNED_AT_ONCE = 32;

/** Objects to open with a program. */
export interface HandOff {
  program: Program;
  objects: Location[];
  /** Gives the program the terminal, and waits for it. Otherwise it runs in the background. */
  usesTerminal: boolean;
  /** What the program reads in place of the objects' own bytes. `onNote` is told what that lacks. */
  bytesOf?(session: Session, onNote: (note: Note) => void): AsyncIterable<Uint8Array>;
}

/** How one process ended. */
export interface Ending {
  objects: Location[];
  failure?: Failure;
}

/** Is told of each process at once, where its ending may have to wait for those before it. */
export interface HandOffWatch {
  onStart(notes?: Note[]): void;
  onFailedStart?(ending: Ending): void;
  onSave?(path: string): void;
}

/** Runs a program on the objects, and yields as each process ends. One failure does not stop the rest. */
export function runHandOff(
  session: Session,
  { program, objects, usesTerminal, bytesOf }: HandOff,
  watch: HandOffWatch,
): AsyncGenerator<Ending> {
  const groups = program.takes === "together" ? [objects] : objects.map((object) => [object]);
  const atOnce = usesTerminal ? 1 : program.takes === "queued" ? QUEUED_AT_ONCE : groups.length;
  const names = new Set<string>();
  return mapInOrder(groups, atOnce, async (group): Promise<Ending> => {
    let hasStarted = false;
    const onStart = (notes?: Note[]) => {
      hasStarted = true;
      watch.onStart(notes);
    };
    try {
      const [first, ...rest] = await Array.fromAsync(
        mapInOrder(group, SIGNED_AT_ONCE, (object) => handed(session, object, program)),
      );
      const [object] = group;
      if (!first || !object) return { objects: group };
      const launch = program.launch([first, ...rest]);
      // The file of the first may not exist yet, so that only the names can show the clash.
      if (launch.createsFile && names.has(first.name)) {
        throw new Failure("usage", `Another of the objects is also named ${first.name}`);
      }
      names.add(first.name);
      if (launch.savesTo) watch.onSave?.(launch.savesTo);
      const notes: Note[] = [];
      const bytes = () =>
        bytesOf?.(session, (note) => notes.push(note)) ?? session.read(object, { start: 0 });
      await (launch.readsObject
        ? runOnBytes(launch, usesTerminal, () => onStart(notes), bytes())
        : run(launch, usesTerminal, onStart));
      return { objects: group };
    } catch (error) {
      const ending = { objects: group, failure: asFailure(error) };
      if (!hasStarted) watch.onFailedStart?.(ending);
      return ending;
    }
  });
}

async function handed(session: Session, object: Location, program: Program): Promise<HandedObject> {
  const store = program.takesHeaders ? await session.stores.of(object) : undefined;
  const request = await store?.download?.(object) ??
    { url: program.needsUrl ? await urlFor(session, object) : "" };
  return { ...request, uri: uriOf(object), name: fileNameOf(object.key) };
}

async function urlFor(session: Session, object: Location): Promise<string> {
  const store = await session.stores.of(object);
  if (store.link) return (await session.share(object, LINK_SECONDS)).url;
  const url = store.publicUrl ? store.publicUrl(object) : pathToFileURL(object.key).href;
  if (url) return url;
  throw new Failure(
    "usage",
    `The URL of ${labelOf(object)} holds a password, so it is not passed on`,
    "Put the login in ~/.netrc instead.",
  );
}
