import { speedUp, withinPercent } from './targets.mjs';
import { oneThread, openmp, piscina, serial, tsomp, workers } from './variants.mjs';

/** What every compute-bound loop must reach. */
export const computeBound = (work) => [
  {
    work,
    subject: tsomp,
    against: [[serial, speedUp(1.8)], [workers, withinPercent(5)], [piscina], [openmp]],
  },
  { work: `${work}, one thread`, subject: oneThread, against: [[serial, speedUp(0.95)]] },
];

/** Work with nothing to gain from threads, where the directive must not hurt. */
export const harmless = (work) => [{ work, subject: tsomp, against: [[serial, speedUp(0.9)]] }];
