/** How another thread finds a symbol: in the registry, on `Symbol`, or by a number given to it here. */
export type SymbolContents = readonly [how: 'for' | 'known' | number, description: string | undefined];

const numbers = new Map<symbol, number>();
const made = new Map<number, symbol>();

export function describeSymbol(symbol: symbol): SymbolContents {
  const { description } = symbol;
  if (Symbol.keyFor(symbol) !== undefined) return ['for', description];
  const name = description?.replace(/^Symbol\./, '');
  if (name && Reflect.get(Symbol, name) === symbol) return ['known', name];
  if (!numbers.has(symbol)) numbers.set(symbol, numbers.size);
  return [numbers.get(symbol)!, description];
}

/** With `stable`, a numbered symbol is the same in every region, as the compiled classes that use it need. */
export function makeSymbol([how, description]: SymbolContents, stable: boolean): symbol {
  if (how === 'for') return Symbol.for(description!);
  if (how === 'known') return Reflect.get(Symbol, description!) as symbol;
  if (!stable) return Symbol(description);
  if (!made.has(how)) made.set(how, Symbol(description));
  return made.get(how)!;
}
