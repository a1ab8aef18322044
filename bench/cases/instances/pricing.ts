import type { PutOption } from './option.js';

const RATE = 0.03;
const VOLATILITY = 0.25;

/** Prices an option on a binomial tree. */
export function treePrice(option: PutOption, steps: number): number {
  const dt = option.years / steps;
  const up = Math.exp(VOLATILITY * Math.sqrt(dt));
  const growth = Math.exp(RATE * dt);
  const rise = (growth - 1 / up) / (up - 1 / up);
  const values = new Float64Array(steps + 2);
  for (let step = steps; step >= 0; step--) {
    let share = option.spot / up ** step;
    for (let node = 0; node <= step; node++, share *= up * up) {
      const held = (rise * values[node + 1] + (1 - rise) * values[node]) / growth;
      values[node] = Math.max(held, option.payoff(share));
    }
  }
  return values[0];
}
