/** A version's numbers, and what follows them, such as `rc1` or `.dev12+g3f2a`. */
export interface Version {
  numbers: number[];
  suffix: string;
  /** False for a text such as `1.10`, which may as well be a number. */
  isCertain: boolean;
}

const VERSION =
  /^(v?)(\d+(?:\.\d+)*)([-_.]?(?:dev|a|alpha|b|beta|pre|rc|post)(?![a-z]).*|[-+].+)?$/i;
/** The stages of a release, in order. The release itself has no suffix. */
const STAGES = [/^.?dev/i, /^.?a/i, /^.?b/i, /^.?(pre|rc)/i, /^$/, /^/];

/** Reads `1.9.6`, `v2.1` or `1.13.0rc1`. Undefined for other text. */
export function versionOf(text: string): Version | undefined {
  const [, prefix, dotted, suffix = ""] = VERSION.exec(text) ?? [];
  if (dotted === undefined) return;
  const numbers = dotted.split(".").map(Number);
  if (numbers.length === 1 && suffix) return;
  const isCertain = numbers.length > 2 || (numbers.length === 2 && Boolean(prefix || suffix));
  return { numbers, suffix, isCertain };
}

/** Whether a keyword's name says that its value is a version, as `CAL_VER` does. */
export function namesVersion(name: string): boolean {
  return /VER(S|SION|SN)?$/i.test(name);
}

/** Orders versions part by part. A missing part is 0, and a pre-release comes before its release. */
export function compareVersions(a: Version, b: Version): number {
  for (let at = 0; at < Math.max(a.numbers.length, b.numbers.length); at++) {
    const difference = (a.numbers[at] ?? 0) - (b.numbers[at] ?? 0);
    if (difference !== 0) return Math.sign(difference);
  }
  const stageOf = ({ suffix }: Version) => STAGES.findIndex((stage) => stage.test(suffix));
  return Math.sign(
    stageOf(a) - stageOf(b) || a.suffix.localeCompare(b.suffix, "en", { numeric: true }),
  );
}
