import { HEADER_LINES, SCRIPT_NAME } from './instances.js';
import { unitById, type Unit } from './unit.js';

const UNIT_FRAME = new RegExp(`${SCRIPT_NAME}(\\d+):(\\d+):(\\d+)`);
const FRAME = /^\s+at /;

function sourcePlace(unit: Unit, scriptLine: number, scriptColumn: number): string {
  const { map, prelude = '' } = unit.spec;
  const line = scriptLine - HEADER_LINES - prelude.split('\n').length;
  const column = scriptColumn - 1;
  let at = 0;
  while (at + 4 < map.length && (map[at + 4] < line || (map[at + 4] === line && map[at + 5] <= column))) at += 4;
  if (at >= map.length) return unit.where;
  const shift = map[at] === line ? Math.max(0, column - map[at + 1]) : 0;
  return `${unit.file}:${map[at + 2]}:${map[at + 3] + shift}`;
}

/** Points the frames of compiled units at the user's source, and drops the runtime's frames below them. */
export function mapStack(stack: string): string {
  const lines = stack.split('\n');
  const last = lines.findLastIndex((line) => FRAME.test(line) && UNIT_FRAME.test(line));
  if (last < 0) return stack;
  return lines
    .slice(0, last + 1)
    .map((line) =>
      line.replace(UNIT_FRAME, (frame, id: string, scriptLine: string, scriptColumn: string) => {
        const unit = unitById(Number(id));
        return unit ? sourcePlace(unit, Number(scriptLine), Number(scriptColumn)) : frame;
      }),
    )
    .join('\n');
}

/** Continues the stack of an error from the team with the frames of the loop's callers. */
export function appendCallers(thrown: unknown, below: (...args: never[]) => unknown): void {
  if (!(thrown instanceof Error) || typeof thrown.stack !== 'string') return;
  const callers = { stack: '' };
  Error.captureStackTrace(callers, below);
  const frames = String(callers.stack)
    .split('\n')
    .filter((line) => FRAME.test(line));
  Reflect.set(thrown, 'stack', [thrown.stack, ...frames].join('\n'));
}
