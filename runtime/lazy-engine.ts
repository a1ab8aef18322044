import type * as Engine from './engine.js';
import { node } from './node.js';

/**
 * Both come from the build: the bundled text of engine.ts, and the modules that it shares with the front.
 * V8 passes over a string fifteen times faster than over code, so a program that never forks starts sooner.
 */
declare const ENGINE_SOURCE: string;
declare const frontModules: () => Record<string, object>;

type Factory = (module: { exports?: typeof Engine }, require: (name: string) => object) => void;

let loaded: typeof Engine | undefined;

function compile(): Factory {
  const text = `(function (module, require) {${ENGINE_SOURCE}\n})\n//# sourceURL=tsomp/engine`;
  try {
    return (0, eval)(text) as Factory;
  } catch {
    // `eval` keeps to the realm of a test runner's sandbox, but a flag can forbid it.
    return node.vm.runInThisContext(text) as Factory;
  }
}

export function engine(): typeof Engine {
  if (!loaded) {
    const module: Parameters<Factory>[0] = {};
    const front = frontModules();
    compile()(module, (name) => front[name]);
    loaded = { ...module.exports! };
  }
  return loaded;
}

export function engineIfLoaded(): typeof Engine | undefined {
  return loaded;
}

/** A worker's bundle holds the engine as code. */
export function provideEngine(whole: typeof Engine): void {
  loaded = whole;
}
