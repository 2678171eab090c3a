import { type Line, span } from "../render/line.ts";
import type { SessionState } from "./state.ts";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";

/** One row of the screen. */
export interface Row {
  line: Line;
  /** How many of its cells show the cursor's background. */
  cursorWidth?: number;
  /** Whether it goes on from the row above, so that the terminal selects them as one line. */
  runsOn?: boolean;
}

/** The parts of a screen. Hints are `key words`, the most needed first. */
export interface ScreenParts {
  title: Line;
  corner: Line;
  body: Row[];
  /** The status line, where there is no message. */
  remark: Line;
  isTyping?: boolean;
  hints: string[];
}

/** The spinner's current frame. */
export function spinner({ tick }: SessionState): Line {
  return [span(`${SPINNER.charAt(tick % SPINNER.length)} `, "heading")];
}
