import { expand } from "brace-expansion";
// @ts-types="@types/picomatch"
import picomatch from "picomatch";
import { Failure } from "../base/failure.ts";

/** One part of a glob, between slashes. */
export interface Segment {
  /** The text before the first wildcard, which a listing can ask for. */
  lead: string;
  /** `**` stands for any number of segments. */
  kind: "literal" | "wildcard" | "**";
  matches(name: string): boolean;
}

/** Each alternative is a listing of its own. */
const MAX_ALTERNATIVES = 1000;

/** A glob's `{a,b}` alternatives, each as segments. */
export function parseGlob(glob: string): Segment[][] {
  return alternativesOf(glob).map((alternative) => alternative.split("/").map(parseSegment));
}

/** The globs with no braces that a glob stands for. */
export function alternativesOf(glob: string): string[] {
  const alternatives = [
    ...new Set(expand(glob.replaceAll("\\", "\\\\"), { max: MAX_ALTERNATIVES + 1 })),
  ];
  if (alternatives.length > MAX_ALTERNATIVES) {
    throw new Failure(
      "usage",
      `The glob has over ${MAX_ALTERNATIVES} alternatives`,
      "Use * or […] for some of the braces.",
    );
  }
  return alternatives;
}

/** Whether the segments match all of `names`. */
export function matchesSegments(segments: readonly Segment[], names: readonly string[]): boolean {
  // `reached[n]` says whether the segments so far can match exactly the first n names.
  let reached = [true, ...names.map(() => false)];
  for (const segment of segments) {
    const before = reached;
    const min = before.indexOf(true);
    if (min < 0) return false;
    reached = before.map((_, n) => {
      return segment.kind === "**"
        ? n >= min
        : before[n - 1] === true && segment.matches(names[n - 1] ?? "");
    });
  }
  return reached.at(-1) === true;
}

/** Whether a glob matches a whole name. */
export function matchesGlob(glob: string, name: string): boolean {
  return parseGlob(glob).some((segments) => matchesSegments(segments, name.split("/")));
}

function parseSegment(text: string): Segment {
  const wildcardAt = text.search(/[*?]|\[.+\]/s);
  if (wildcardAt < 0) return { lead: text, kind: "literal", matches: (name) => name === text };
  // Keys are full of characters that picomatch would read as a regular expression's.
  const glob = text.replace(
    /\[.+?\]|[\\()|+{}"[]/gs,
    (part) => part.length > 1 ? part.replace(/^\[!/, "[^") : `\\${part}`,
  );
  const pattern = picomatch.makeRe(glob, {
    dot: true,
    nonegate: true,
    noextglob: true,
    nobrace: true,
    literalBrackets: false,
    fastpaths: false,
    flags: "s",
  });
  return {
    lead: text.slice(0, wildcardAt),
    kind: text === "**" ? "**" : "wildcard",
    matches: (name) => pattern.test(name),
  };
}
