/**
 * A report as data. A format says what to show, and the client decides how it fits a width. Text is
 * raw here: it is escaped where it is laid out.
 * @module
 */
import type { Hint } from "./hint.ts";
import type { Scalar } from "./value.ts";

/** The colours that tell formats apart. */
export type Hue = "amber" | "violet" | "teal" | "green" | "rose" | "sky";

/** What a piece of text stands for. */
export type Tone = Hue | "title" | "dim" | "key" | "string" | "number" | "warning" | "error";

/** Text in one tone. */
export interface Cell {
  text: string;
  tone?: Tone;
}

/** A value, with a label where it does not explain itself. */
export interface Fact extends Cell {
  label?: string;
}

/** A table's column. One with no text in any row is not shown. */
export interface Column {
  title: string;
  alignsRight?: boolean;
  /** The width that it may shrink to. Unset where its cells should stay whole. */
  shrinksTo?: number;
  /** Set where the end of a cell tells more than its start, as in a path. */
  keepsEnd?: boolean;
  /** Where the table is too wide, the highest goes first. Unset for one that stays. */
  dropRank?: number;
}

/** A line of a tree, and what lies below it. */
export interface TreeNode {
  label: Cell[];
  /** Unset for a leaf. */
  below?: {
    count: number;
    /** What to call each while they are folded. */
    noun: string;
    /** Makes the first so many, so that a folded branch costs nothing. */
    first(count: number): TreeNode[];
    /** Opens only where everything is shown. */
    isMinor?: boolean;
  };
}

/** A map as a grid of longitude and latitude. */
export interface MapGrid {
  of: "sky" | "earth";
  /** What a value is: how many files cover its cell, or how much of that is covered. */
  unit: "files" | "share";
  /** Its outer edges, in degrees. The east is above the west, even past a full turn. */
  box: [west: number, south: number, east: number, north: number];
  /** From the north, and each from the west. */
  rows: Float64Array[];
}

/** Draws a map of at most so many cells. */
export type DrawMap = (room: { columns: number; rows: number }) => MapGrid;

/** One block of a report. */
export type Section =
  & {
    title?: string;
    /** Whether the title opens one of the object's parts, which the pager steps through. */
    opensPart?: boolean;
    /** The number and name by which the user can ask for that part, where it has them. */
    partName?: { index: number; name: string; version: number };
    /** Whether it follows the section before with no blank line. */
    isJoined?: boolean;
    /** Set for a table or a tree that gives way where a screen is short: what its rows are. */
    shrinks?: string;
  }
  & (
    | { kind: "facts"; facts: Fact[] }
    | { kind: "table"; columns: Column[]; rows: Cell[][] }
    | { kind: "tree"; root: TreeNode }
    | { kind: "text"; lines: Cell[][] }
    | { kind: "map"; draw: DrawMap }
    | { kind: "hint"; hint: Hint }
  );

/** Text as a cell. */
export function cell(text: string | null | undefined, tone?: Tone): Cell {
  return { text: text ?? "", tone };
}

/** A scalar in the tone of its type, cut to `max` characters. */
export function scalarCell(value: Scalar, max = Infinity): Cell {
  if (value === null) return cell("null", "dim");
  if (typeof value !== "string") return cell(numberText(value), "number");
  return cell(value === "" ? '""' : shorten(value, max), "string");
}

/** A number for people. One too large to be exact has an exponent, as a fill value of 1e+20 does. */
export function numberText(value: number | bigint | boolean): string {
  return typeof value === "number" && Math.abs(value) >= 1e16
    ? value.toExponential()
    : String(value);
}

/** The facts that have text, as a run that follows the section before it. */
export function facts(...given: (Fact | undefined | false)[]): Section {
  const known = given.filter((fact): fact is Fact => Boolean(fact && fact.text));
  return { kind: "facts", facts: known, isJoined: true };
}

/** Names with their values, as a table without titles. */
export function pairs(rows: Cell[][], title?: string): Section {
  const columns = [{ title: "", shrinksTo: 16 }, { title: "", shrinksTo: 16 }];
  return { kind: "table", title, columns, rows };
}

/** Some sentences, each on a line of its own. */
export function remarks(sentences: string[], tone: Tone = "warning"): Section {
  return { kind: "text", lines: sentences.map((sentence) => [cell(sentence, tone)]) };
}

/** Text of at most `max` characters, with an ellipsis where it was longer. */
export function shorten(text: string, max: number): string {
  return text.length <= max ? text : `${text.slice(0, max - 1).toWellFormed()}…`;
}
