import type { Location } from "../../store/location.ts";
import type { Theme } from "../render/theme.ts";
import { Prompt, screenSize } from "./prompt.ts";
import { reduce, startSession } from "./reducer.ts";
import type { Services } from "./services.ts";
import type { SessionEvent } from "./state.ts";
import { wantedTasks } from "./tasks.ts";
import { view } from "./view.ts";

/** Runs the browser until the user quits: an event, a new state, its tasks and its view. */
export function browse(place: Location, services: Services, theme?: Theme): Promise<void> {
  const { default_expiry: expiry, fits_max_hdus: maxHdus } = services.session.config.settings;
  let state = startSession({ ...place, versionId: undefined }, screenSize(), { expiry, maxHdus });
  const running = new Map<string, AbortController>();
  const { promise, resolve: quit } = Promise.withResolvers<void>();
  const prompt = new Prompt(theme, dispatch);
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
      task(services, { signal, emit: (event) => signal.aborted || dispatch(event) });
    }
    // Keys that arrive together, as in a paste, are drawn once.
    if (isDrawDue) return;
    isDrawDue = true;
    queueMicrotask(() => {
      isDrawDue = false;
      // With the mouse left to the terminal, a link can be selected.
      prompt.takeMouse(state.overlay?.kind !== "share");
      prompt.draw(view(state));
    });
  }

  services.takeNotices((sentence) => dispatch({ type: "notice", sentence }));
  update();
  return promise.finally(() => prompt.close());
}
