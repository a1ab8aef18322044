/** Nanoseconds of work on one set of arrays that justify compiling the kernel again; doubled for each time it is. */
const WORTH_COMPILING = 20_000_000;
const KEPT = 6;

interface Candidate {
  readonly key: readonly number[];
  work: number;
  /** 0 until it has a kernel of its own. */
  variant: number;
}

/**
 * V8 drops the checks and loads of a typed array that is a constant, which saves a tenth or more of a numeric loop.
 * So a loop that keeps meeting the same memory gets a variant of its kernel with those arrays compiled in.
 */
export class Variants {
  private candidates: Candidate[] = [];
  private made = 0;

  /** `key` tells where the arrays lie. Returns the variant to run, or 0 for the general kernel. */
  choose(key: readonly number[], work: number): number {
    let candidate = this.find(key);
    if (!candidate) {
      if (this.candidates.length === KEPT) this.candidates.splice(this.leastWorked(), 1);
      this.candidates.push((candidate = { key: [...key], work: 0, variant: 0 }));
    }
    candidate.work += work;
    // The first costs nothing extra: some kernel must be compiled.
    if (candidate.variant === 0 && candidate.work >= WORTH_COMPILING * (2 ** this.made - 1))
      candidate.variant = ++this.made;
    return candidate.variant;
  }

  private find(key: readonly number[]): Candidate | undefined {
    for (const candidate of this.candidates) {
      let at = 0;
      while (at < key.length && candidate.key[at] === key[at]) at++;
      if (at === key.length && at === candidate.key.length) return candidate;
    }
    return undefined;
  }

  private leastWorked(): number {
    const works = this.candidates.map(({ work }) => work);
    return works.indexOf(Math.min(...works));
  }
}
