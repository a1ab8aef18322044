// The hooks for a Node without `registerHooks`. They run on a thread of their own and ask the program's thread to
// compile, so that `import` and `require` share one compiler.
import { once } from 'node:events';
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Compiled } from './compiled.js';
import { EsmLoader, sourceAt } from './esm.js';

export interface Question {
  readonly file: string;
  readonly replyTo: MessagePort;
}

export type Answer = { readonly compiled: Compiled } | { readonly error: unknown };

const loader = new EsmLoader();
let compiler: MessagePort;

export const initialize: InitializeHook<MessagePort> = (port) => {
  compiler = port;
};

export const resolve: ResolveHook = (specifier, context, next) => {
  const request = loader.redirect({ specifier, parentURL: context.parentURL });
  return next(request.specifier, { ...context, parentURL: request.parentURL });
};

export const load: LoadHook = async (url, context, next) => {
  const file = sourceAt(url);
  if (!file) return next(url, context);
  const { port1, port2: replyTo } = new MessageChannel();
  compiler.postMessage({ file, replyTo } satisfies Question, [replyTo]);
  const [answer] = (await once(port1, 'message')) as [Answer];
  port1.close();
  if ('error' in answer) throw answer.error;
  return loader.load(file, answer.compiled);
};
