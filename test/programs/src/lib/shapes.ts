console.log('shapes loaded');

export interface Shape {
  readonly label: string;
  area(): number;
}

export abstract class Figure implements Shape {
  static unit = 1;
  static #made = 0;
  constructor(readonly label: string) {}
  abstract area(): number;
  get scaled(): number {
    return this.area() * Figure.unit + Figure.#made;
  }
  static setMade(count: number): void {
    Figure.#made = count;
  }
  toString(): string {
    return `<${this.label}>`;
  }
}

export class Square extends Figure {
  #side: number;
  constructor(side: number) {
    super(`square ${side}`);
    this.#side = side;
  }
  #twice(): number {
    return this.#side * this.#side;
  }
  area(): number {
    return this.#twice();
  }
  grow(by: number): void {
    this.#side += by;
  }
}

export class Disc extends Figure {
  constructor(private readonly radius: number) {
    super('disc');
  }
  area(): number {
    return Math.PI * this.radius ** 2;
  }
  override get scaled(): number {
    return -this.area();
  }
}
