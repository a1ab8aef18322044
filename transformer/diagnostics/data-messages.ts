import { error, warning } from './message.js';

/** What a loop does with its data: codes 77300 to 77399. */
export const dataMessages = {
  unknownName: error(
    77300,
    'Unknown name in a clause',
    (name: string, suggestion: string | undefined) =>
      `Cannot find '${name}' where the loop starts.` +
      (suggestion ? ` Did you mean '${suggestion}'?` : ' Variables declared inside the loop are private already.'),
    ['totl', 'total'],
  ),
  unknownProperty: error(
    77301,
    'Unknown property in a clause',
    (name: string, type: string) => `Property '${name}' does not exist on type '${type}'.`,
    ['lenght', 'Float64Array'],
  ),
  notAVariable: error(
    77302,
    'Not a variable',
    (name: string, clause: string) => `'${name}' is not a variable, so it cannot be in '${clause}'. Remove it.`,
    ['helper', 'private'],
  ),
  listedTwice: error(
    77303,
    'Variable in two clauses',
    (name: string, first: string, second: string) => `'${name}' is in both '${first}' and '${second}'. Keep one.`,
    ['sum', 'private', 'reduction'],
  ),
  counterListed: error(
    77304,
    'Counter in a clause',
    (name: string, clause: string) => `The counter '${name}' is always private, so it cannot be in '${clause}'.`,
    ['i', 'shared'],
  ),
  unlisted: error(
    77305,
    'Variable not listed under default(none)',
    (name: string) => `default(none) demands a clause for '${name}'. Add shared(${name}), or another data clause.`,
    ['grid'],
  ),
  assignsOuter: error(
    77306,
    'Outer variable assigned',
    (name: string, fix: string) => `The loop assigns '${name}', which all its iterations share. ${fix}`,
    ['sum', 'Add reduction(+: sum).'],
  ),
  calleeAssignsOuter: error(
    77307,
    'Outer variable assigned by a callee',
    (callee: string, name: string) =>
      `'${callee}' assigns '${name}', which all iterations share. Return the value instead and reduce it in the loop, or set '${name}' before the loop.`,
    ['record', 'hits'],
  ),
  mutates: error(
    77308,
    'Shared object changed',
    (what: string, fix: string) => `The loop changes '${what}', which all its iterations share. ${fix}`,
    ['found', 'Add reduction(concat: found).'],
  ),
  privateInCallee: error(
    77309,
    'Private variable used by a callee',
    (callee: string, name: string, kind: string) =>
      `'${callee}' uses '${name}', which is ${kind} of the loop, and would not see this thread's value. Pass it as an argument.`,
    ['describe', 'row', 'a private variable'],
  ),
  reductionMisused: error(
    77310,
    'Reduction variable used otherwise',
    (name: string, operator: string, forms: string) =>
      `'${name}' holds only a part of its '${operator}' reduction inside the loop, so it can be used only as in ${forms}. For anything else, reduce with a function: reduction(combine: ${name} = identity).`,
    ['sum', '+', '`sum += x`'],
  ),
  reductionType: error(
    77311,
    'Reduction does not fit the type',
    (name: string, operator: string, type: string) =>
      `The reduction '${operator}' does not apply to '${name}', which is a '${type}'. Reduce with a function: reduction(combine: ${name} = identity).`,
    ['counts', '+', 'Map<string, number>'],
  ),
  carriedValue: error(
    77312,
    'Private variable carries a value between iterations',
    (name: string, clause: string) =>
      `'${name}' is ${clause}, but each iteration builds on the value that the one before left. Use a reduction instead.`,
    ['total', 'lastprivate'],
  ),
  notCallable: error(
    77313,
    'Combiner is not a function',
    (name: string) => `'${name}' must be a function that takes two partial results and returns their combination.`,
    ['merge'],
  ),
  runsSerially: warning(
    77350,
    'Loop runs serially',
    (reason: string) => `This loop runs serially, because ${reason}.`,
    ["it uses the callback 'transform', whose code only the caller knows"],
  ),
};
