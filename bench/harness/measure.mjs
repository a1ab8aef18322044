/** Baselines come first, so that the serial build, listed first among them, sets the expected checksum. */
function variantsOf({ rows }) {
  const all = rows.flatMap(({ subject, against }) => [...against.map(([baseline]) => baseline), subject]);
  return [...new Set(all)].filter((variant) => !variant.unavailable);
}

/** Starts a variant at its first sample, so that starting never competes with another's sample. */
function createRunner(variant, benchmark, { smoke, threads }) {
  const size = { ...benchmark.size, ...variant.size, ...(smoke && benchmark.smoke) };
  let sampler;
  return {
    variant,
    values: [],
    async sample() {
      try {
        sampler ??= variant.start({ benchmark, size, threads });
        const sample = await sampler.sample();
        if (benchmark.fresh) await this.stop();
        return { value: sample[benchmark.metric] / (size[benchmark.per] ?? 1), checksum: sample.checksum };
      } catch (cause) {
        throw new Error(`${variant.label}: ${cause.message}`, { cause });
      }
    },
    async stop() {
      await sampler?.stop?.();
      sampler = undefined;
    },
  };
}

/** Returns a Map from each variant of a case to its samples. Throws if a variant fails or gives a wrong result. */
export async function measure(benchmark, options) {
  const warmups = options.smoke ? 0 : benchmark.warmups;
  const samples = options.samples ?? (options.smoke ? 1 : benchmark.samples);
  const runners = variantsOf(benchmark).map((variant) => createRunner(variant, benchmark, options));
  let expected;
  try {
    for (let round = 0; round < warmups + samples; round++) {
      for (let turn = 0; turn < runners.length; turn++) {
        const runner = runners[(round + turn) % runners.length];
        const { value, checksum } = await runner.sample();
        expected ??= checksum;
        if (checksum === undefined || checksum !== expected) {
          throw new Error(
            `${runner.variant.label} gave checksum ${checksum}; ${runners[0].variant.label} gave ${expected}`,
          );
        }
        if (round >= warmups) runner.values.push(value);
      }
    }
  } finally {
    await Promise.all(runners.map((runner) => runner.stop()));
  }
  return new Map(runners.map(({ variant, values }) => [variant, values]));
}
