/**
 * The menu of programs that `x` opens, and the task that runs the chosen one.
 * @module
 */
import type { Note } from "../../base/hint.ts";
import { counted, grouped } from "../../base/units.ts";
import { isFolderKey, lastNameOf, type Location } from "../../store/location.ts";
import { type Ending, type HandOff, runHandOff } from "../hand_off/run.ts";
import { SaveWatcher } from "../hand_off/save_watcher.ts";
import { fitted } from "../render/fit.ts";
import { blanks, type Span, span, textWidth } from "../render/line.ts";
import { failureText, noteText } from "../render/wording.ts";
import { stepOf } from "./keys.ts";
import type { Row } from "./screen_parts.ts";
import type { Task } from "./services.ts";
import { bodyHeight, clamp, type Key, type OpenMenu, type SessionState, warned } from "./state.ts";

/** Opens the menu for some objects. */
export function withOpenMenu(state: SessionState, objects: Location[]): SessionState {
  if (state.options.programs.length === 0) {
    return warned(
      state,
      "There is no program to open it with. Install ds9, TOPCAT or curl, or name one under [open] in config.toml.",
    );
  }
  const under = state.overlay?.kind === "pager" ? state.overlay : undefined;
  return { ...state, overlay: { kind: "open", objects, cursor: 0, under } };
}

/** The session after a key in the menu. */
export function openMenuKey(state: SessionState, menu: OpenMenu, key: Key): SessionState {
  const { programs } = state.options;
  const { objects, cursor, under } = menu;
  const step = stepOf(key, bodyHeight(state));
  if (step !== undefined) {
    return { ...state, overlay: { ...menu, cursor: clamp(cursor + step, 0, programs.length - 1) } };
  }
  const program = programs[["enter", "t"].includes(key.name) ? cursor : Number(key.name) - 1];
  if (!program) return state;
  if (!program.takesFolders && objects.some(({ key }) => isFolderKey(key))) {
    return warned(state, `${program.label} takes objects, and cannot be given a folder.`);
  }
  if (objects.length > program.maxObjects) {
    const limit = `${program.label} takes at most ${grouped(program.maxObjects)} objects at once.`;
    return warned(state, `${limit} For more, use s3peek browse --pick.`);
  }
  return withHandOff({ ...state, overlay: under }, {
    program,
    objects,
    usesTerminal: key.name === "t",
  });
}

/** The session with a program about to start. */
export function withHandOff(state: SessionState, handOff: HandOff): SessionState {
  const waiting = handOff.program.takes === "together" ? 1 : handOff.objects.length;
  const loads = state.loads + 1;
  return { ...state, loads, handOffs: new Map(state.handOffs).set(loads, { ...handOff, waiting }) };
}

/** A row for each program. */
export function openMenuRows(state: SessionState, { cursor }: OpenMenu): Row[] {
  const { options: { programs }, screen: { width } } = state;
  const widest = Math.max(...programs.map(({ label }) => textWidth(span(label).text)));
  return programs.map(({ label, summary }, at) => ({
    line: fitted([
      span(at === cursor ? "❯ " : "  ", "heading"),
      span(at < 9 ? `${at + 1}  ` : "   ", "key"),
      ...fitted([span(label)], widest),
      blanks(2),
      span(summary, "dim"),
    ], width),
    cursorWidth: at === cursor ? width : undefined,
  })).slice(Math.max(0, cursor + 1 - bodyHeight(state)));
}

/** Runs a program, and says how it went. */
export function handOffTask(id: number, handOff: HandOff & { waiting: number }): Task {
  const { program, objects, usesTerminal } = handOff;
  let { waiting } = handOff;
  return async ({ session, lendTerminal }, { emit, signal }) => {
    const endings: Ending[] = [];
    let started = 0;
    const report = (isOver: boolean, status?: Span) =>
      emit({ type: "hand-off", id, waiting, isOver, status });
    const onFailedStart = (ending: Ending) => {
      waiting--;
      if (!usesTerminal) report(false, outcomeOf(handOff, [ending]));
    };
    const onStart = (notes: Note[] = []) => {
      waiting--;
      started++;
      const which = program.takes === "queued" && objects.length > 1
        ? `${grouped(started)} of ${grouped(objects.length)}`
        : namesOf(objects);
      const text = [`${program.label}: started on ${which}.`, ...notes.map(noteText)].join(" ");
      report(false, span(text, notes.length > 0 ? "warning" : "good"));
    };
    const run = async () => {
      using saving = new SaveWatcher(
        session,
        objects,
        signal,
        (progress) => emit({ type: "saving", id, progress }),
      );
      const onSave = (path: string) => saving.add(path);
      for await (
        const ending of runHandOff(session, handOff, { onStart, onFailedStart, onSave })
      ) {
        endings.push(ending);
      }
    };
    await (usesTerminal ? lendTerminal(run) : run());
    report(true, outcomeOf(handOff, endings));
  };
}

function outcomeOf({ program, objects }: HandOff, endings: Ending[]): Span {
  const failed = endings.filter(({ failure }) => failure);
  const [first] = failed;
  if (!first?.failure) return span(`${program.label}: finished with ${namesOf(objects)}.`, "good");
  const share = endings.length > 1
    ? ` for ${grouped(failed.length)} of ${counted(endings.length, "object")}, first`
    : "";
  const cause = failureText(first.failure);
  return span(`${program.label} failed${share} on ${namesOf(first.objects)}: ${cause}`, "error");
}

function namesOf(objects: Location[]): string {
  const [first] = objects;
  return first && objects.length === 1 ? lastNameOf(first.key) : counted(objects.length, "object");
}
