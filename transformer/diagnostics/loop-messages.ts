import { error, warning } from './message.js';

const COUNTED = 'Write it as `for (let i = first; i < bound; i += step)`.';

/** The shape of a loop: codes 77200 to 77299. */
export const loopMessages = {
  noCounter: error(77200, 'No counter', () => `A parallel loop must start by setting its counter. ${COUNTED}`, []),
  badCondition: error(
    77201,
    'Condition is not a comparison with a bound',
    (counter: string) =>
      `The condition must compare '${counter}' itself with a bound, by <, <=, >, >= or !==, so that the iterations can be counted first. ${COUNTED}`,
    ['i'],
  ),
  badStep: error(
    77202,
    'Step is not an addition',
    () => `A parallel loop must add a fixed step to one counter, with ++, --, += or -=. ${COUNTED}`,
    [],
  ),
  wrongDirection: error(
    77203,
    'Counter moves away from its bound',
    (counter: string) => `'${counter}' does not move towards its bound. Check the step and the comparison.`,
    ['i'],
  ),
  headerUsesCounter: error(
    77204,
    'Header depends on the counter',
    (counter: string) =>
      `This depends on the counter '${counter}', so the iterations cannot be counted first. Compute it before the loop.`,
    ['i'],
  ),
  counterChanged: error(
    77205,
    'Counter changed',
    (counter: string) => `The loop changes its counter '${counter}'. Use another variable inside the loop.`,
    ['i'],
  ),
  boundChanged: error(
    77206,
    'Bound changed',
    (name: string) =>
      `The loop changes '${name}', on which its bound or step depends. Those are computed once, before any iteration: keep them in a const.`,
    ['n'],
  ),
  leavesLoop: error(
    77207,
    'Jump out of the loop',
    (keyword: string) =>
      `'${keyword}' cannot leave a parallel loop, since other iterations are running already. Use 'continue', and collect the finding with a reduction.`,
    ['break'],
  ),
  suspends: error(
    77208,
    'await or yield in the loop',
    (keyword: string) => `'${keyword}' cannot be used in a parallel loop. Move it before or after the loop.`,
    ['await'],
  ),
  notAnArray: error(
    77209,
    'for…of over something that is not an array',
    (text: string, type: string) =>
      `A parallel for…of needs an array or a typed array, and this is a '${type}'. Write [...${text}].`,
    ['names', 'Set<string>'],
  ),
  undeclaredElement: error(
    77210,
    'for…of without a declaration',
    () => 'A parallel for…of must declare its variable, as in `for (const item of items)`.',
    [],
  ),
  tooFewLoops: error(
    77211,
    'Too few loops to collapse',
    (depth: number, found: number) => `collapse(${depth}) needs ${depth} nested for loops, but the nest has ${found}.`,
    [3, 2],
  ),
  collapsedLess: warning(
    77212,
    'Fewer loops collapsed',
    (depth: number, reason: string) =>
      `Only ${depth === 1 ? 'the outer loop is' : `${depth} loops are`} shared among the threads, because ${reason}.`,
    [1, "the next loop's header depends on 'i'"],
  ),
  headerHasEffect: error(
    77213,
    'Header has an effect',
    (name: string) =>
      `The bound or step changes '${name}', but a parallel loop computes it only once. Compute it before the loop.`,
    ['remaining'],
  ),
};
