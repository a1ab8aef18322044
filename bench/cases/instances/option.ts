/** The right to sell a share at `strike`, at any time in the next `years`. */
export class PutOption {
  price = 0;

  constructor(
    readonly spot: number,
    readonly strike: number,
    readonly years: number,
  ) {}

  payoff(share: number): number {
    return Math.max(this.strike - share, 0);
  }
}
