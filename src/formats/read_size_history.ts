import { after } from "../base/timer.ts";
import { KIB, MIB } from "../base/units.ts";

/** A scan starts with this many files, and the others wait until one has shown what they need. */
const FIRST_FILES = 4;
/** They wait no longer than this, since those files may be slow or have nothing to teach. */
const MAX_WAIT_MS = 500;
/** A read's size goes by this many of the latest files. */
const MAX_SAMPLES = 32;
/** One more request is as bad as this many bytes too many. */
const REQUEST_COST_BYTES = 32 * KIB;
/** Added to a size that only one file had, since the next will hardly have just the same. */
const SLACK = 1 / 8;
/** Where a header has no blocks of its own, like files still differ by a few bytes. */
const READ_STEP = 2 * KIB;
const MAX_READ_BYTES = MIB;
const MAX_STEPS = 4096;
const MAX_LENGTHS = 4096;

/** What the latest files needed of one read. */
class ReadSize {
  #needs: number[] = [];
  #best?: number;

  /** The size that would have cost those files least, in bytes wasted and in second requests. */
  get best(): number {
    return this.#best ??= this.#choose();
  }

  add(needed: number): void {
    this.#needs.push(needed);
    const dropped = this.#needs.length > MAX_SAMPLES ? this.#needs.shift() : undefined;
    if (dropped !== needed) this.#best = undefined;
  }

  #choose(): number {
    const needs = this.#needs;
    const costOf = (size: number) =>
      needs.reduce((sum, need) => sum + (need > size ? REQUEST_COST_BYTES : size - need), 0);
    const best = [...new Set(needs)].reduce((a, b) => costOf(b) < costOf(a) ? b : a);
    return needs.indexOf(best) === needs.lastIndexOf(best) ? Math.ceil(best * (1 + SLACK)) : best;
  }
}

/**
 * What the files of one kind have needed so far in a scan, so that the next can fetch just that. A
 * step is a place where a file needs a new read, such as an HDU. Step 0 is the first read.
 */
export class ReadSizeHistory {
  /** How many files are being read. */
  filesOpen = 0;
  #sizes: ReadSize[] = [];
  #lengths = new Map<string, number | null>();
  #started = 0;
  #firstLesson?: PromiseWithResolvers<void>;
  #stopTimer?: () => void;

  /** Without `waitsToLearn`, every file starts at once. */
  constructor(waitsToLearn: boolean) {
    if (waitsToLearn) this.#firstLesson = Promise.withResolvers();
  }

  /** Runs `read`, which reads one file, once there is something to go by. */
  async inTurn<T>(read: () => Promise<T>): Promise<T> {
    if (this.#firstLesson && ++this.#started > FIRST_FILES) {
      this.#stopTimer ??= after(MAX_WAIT_MS, () => this.#letOthersStart());
      await this.#firstLesson.promise;
    }
    this.filesOpen++;
    try {
      return await read();
    } finally {
      this.filesOpen--;
      this.#letOthersStart();
    }
  }

  /** Waits for something else than the store. Meanwhile the file does not count as open. */
  async pauseFor(wait: Promise<void>): Promise<void> {
    this.filesOpen--;
    await wait.finally(() => this.filesOpen++);
  }

  /** How much to read at a step. Undefined while nothing is known. */
  sizeAt(step: number): number | undefined {
    return this.#sizes[step]?.best;
  }

  /** A file needed this many bytes at a step. More than any one read would serve teaches nothing. */
  learn(step: number, needed: number): void {
    if (needed <= MAX_READ_BYTES && step < MAX_STEPS) {
      (this.#sizes[step] ??= new ReadSize()).add(needed);
    }
    this.#letOthersStart();
  }

  /** The same for a format that needs one read, whose length may be any number. */
  learnFirstRead(needed: number): void {
    this.learn(0, Math.ceil(needed / READ_STEP) * READ_STEP);
  }

  /** The length of the header, where all earlier files with this layout agree on it. */
  headerLength(layout: string): number | undefined {
    return this.#lengths.get(layout) ?? undefined;
  }

  /** Notes a header that was read to its end. Gives whether its length was, or could not be, known. */
  learnLength(layout: string, length: number): boolean {
    const lengths = this.#lengths;
    const known = lengths.get(layout);
    const isFirst = lengths.size === 0;
    if (known !== undefined || lengths.size < MAX_LENGTHS) {
      lengths.set(layout, known === undefined || known === length ? length : null);
    }
    return isFirst || known === length;
  }

  #letOthersStart(): void {
    this.#stopTimer?.();
    this.#firstLesson?.resolve();
    this.#firstLesson = undefined;
  }
}
