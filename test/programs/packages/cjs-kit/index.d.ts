declare const kit: { shift(x: number): number };
export = kit;
