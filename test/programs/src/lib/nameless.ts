export default class {
  twice(x: number): number {
    return 2 * x;
  }
}
