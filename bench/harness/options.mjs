import { parseArgs } from 'node:util';

/** `filters` select cases by a part of their folder's name; `samples` is undefined where each case decides. */
export function parseOptions(args) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { samples: { type: 'string' }, smoke: { type: 'boolean', default: false } },
  });
  if (values.samples !== undefined && !/^[1-9]\d*$/.test(values.samples)) {
    throw new Error(`--samples takes a positive whole number; got "${values.samples}".`);
  }
  return { filters: positionals, samples: values.samples && Number(values.samples), smoke: values.smoke };
}
