/** A construct that ran serially because something could not cross threads. */
export interface Fallback {
  /** The directive's file and line. */
  readonly where: string;
  readonly reason: string;
  readonly count: number;
}

export interface Stats {
  /** Constructs entered by this thread outside any other. */
  readonly regions: number;
  /** Those of them that the team ran. */
  readonly parallelRegions: number;
  /** The most threads that ran iterations of one region, or that have run tasks. */
  readonly threadsUsed: number;
  /** Tasks that any thread queued rather than ran inline, and those of them that another thread ran. */
  readonly tasksDeferred: number;
  readonly tasksStolen: number;
  /** Worker threads alive now. */
  readonly workers: number;
  /** `bytesCopiedIn` and `bytesCopiedBack` together. */
  readonly bytesCopied: number;
  readonly bytesCopiedIn: number;
  readonly bytesCopiedBack: number;
  readonly serialFallbacks: readonly Fallback[];
}

export const counters = { regions: 0, parallelRegions: 0, threadsUsed: 0, bytesCopiedIn: 0, bytesCopiedBack: 0 };

const fallbacks = new Map<string, Fallback>();

export function countFallback(where: string, reason: string): void {
  const key = `${where} ${reason}`;
  fallbacks.set(key, { where, reason, count: (fallbacks.get(key)?.count ?? 0) + 1 });
}

export interface TaskCounts {
  readonly deferred: number;
  readonly stolen: number;
  readonly threads: number;
}

export function readStats(workers: number, tasks: TaskCounts = { deferred: 0, stolen: 0, threads: 0 }): Stats {
  return {
    ...counters,
    threadsUsed: Math.max(counters.threadsUsed, Math.min(counters.regions, 1), tasks.threads),
    tasksDeferred: tasks.deferred,
    tasksStolen: tasks.stolen,
    workers,
    bytesCopied: counters.bytesCopiedIn + counters.bytesCopiedBack,
    serialFallbacks: [...fallbacks.values()],
  };
}
