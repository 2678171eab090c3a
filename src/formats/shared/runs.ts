/** Where some bytes lie in a file. */
export interface Range {
  start: number;
  length: number;
}

/**
 * Some ranges as runs that are each worth one request, in the file's order. A range joins a run that
 * it overlaps, or one that ends within `maxGap` of it and is still shorter than `maxLength`.
 */
export function runsOf<T extends Range>(
  ranges: T[],
  maxGap: number,
  maxLength = Infinity,
): (Range & { members: T[] })[] {
  const runs: (Range & { members: T[] })[] = [];
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    const { start, length } = range;
    const run = runs.at(-1);
    const gap = run ? start - run.start - run.length : Infinity;
    if (run && (gap < 0 || (gap <= maxGap && run.length < maxLength))) {
      run.length = Math.max(run.length, start + length - run.start);
      run.members.push(range);
    } else runs.push({ start, length, members: [range] });
  }
  return runs;
}
