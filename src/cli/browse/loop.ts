import type { Location } from "../../store/location.ts";
import type { Theme } from "../render/theme.ts";
import { Prompt, screenSize } from "./prompt.ts";
import { reduce, startSession } from "./reducer.ts";
import type { Services, Setup } from "./services.ts";
import type { BrowserOptions, SessionEvent } from "./state.ts";
import { wantedTasks } from "./tasks.ts";
import { view } from "./view.ts";

/**
 * Runs the browser until the user quits: an event, a new state, its tasks and its view. Gives what
 * the user picked, if anything.
 */
export async function browse(
  start: { here: Location; glob?: Location },
  options: BrowserOptions,
  setup: Setup,
  theme?: Theme,
): Promise<Location[] | undefined> {
  let state = startSession(start.here, screenSize(), options, start.glob);
  const running = new Map<string, AbortController>();
  const { promise: ended, resolve: quit } = Promise.withResolvers<void>();
  const { settings, env } = setup.session.config;
  // The Linux console would print a part of the question.
  const asksForBackground = settings.theme === "auto" && env.TERM !== "linux";
  const prompt = new Prompt(setup.output, theme, asksForBackground, dispatch);
  const services: Services = { ...setup, lendTerminal: (work) => prompt.lend(work) };
  let isDrawDue = false;

  function dispatch(event: SessionEvent): void {
    if (state.isOver) return;
    state = reduce(state, event);
    if (state.isOver) quit();
    else update();
  }

  function update(): void {
    const wanted = wantedTasks(state);
    for (const [name, controller] of running) {
      if (wanted.has(name)) continue;
      controller.abort();
      running.delete(name);
    }
    for (const [name, task] of wanted) {
      if (running.has(name)) continue;
      const controller = new AbortController();
      const { signal } = controller;
      running.set(name, controller);
      const emit = (event: SessionEvent) => signal.aborted || dispatch(event);
      task(services, { signal, emit, emitLast: dispatch });
    }
    // Keys that arrive together, as in a paste, are drawn once.
    if (isDrawDue) return;
    isDrawDue = true;
    queueMicrotask(() => {
      isDrawDue = false;
      // With the mouse left to the terminal, a link or a command can be selected.
      const { overlay } = state;
      const isSelectable = overlay?.kind === "share" ||
        (overlay?.kind === "pager" && overlay.copyable !== undefined);
      prompt.draw(view(state), !isSelectable);
    });
  }

  setup.takeNotices((sentence) => dispatch({ type: "notice", sentence }));
  update();
  await ended;
  prompt.close();
  return state.picked;
}
