import { piscina, serial, tsomp, workers } from '../../harness/variants.mjs';
import mandelbrot from '../mandelbrot/case.mjs';

export default {
  size: mandelbrot.size,
  smoke: mandelbrot.smoke,
  fresh: true,
  samples: 7,
  warmups: 0,
  rows: [
    { work: 'Mandelbrot, first call in a new process', subject: tsomp, against: [[serial], [workers], [piscina]] },
  ],
};
