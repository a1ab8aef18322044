import { error, warning } from './message.js';

const oneOf = (words: readonly string[]): string => words.map((word) => `'${word}'`).join(', ');

/** Spelling and placement of directives: codes 77100 to 77199. */
export const directiveMessages = {
  directiveNotBuilt: error(
    77100,
    'Directive not built yet',
    (directive: string) =>
      `@${directive} is not built yet in this version of tsomp. Remove it to run the code serially.`,
    ['task'],
  ),
  clauseNotBuilt: error(
    77101,
    'Clause not built yet',
    (clause: string) => `The clause '${clause}' is not built yet in this version of tsomp. Remove it.`,
    ['scratchpad'],
  ),
  directiveTooLong: error(
    77102,
    'Directive too long',
    (limit: number) => `The clauses of this directive are longer than ${limit} characters. Shorten them.`,
    [4096],
  ),
  nestedTooDeeply: error(
    77103,
    'Brackets nested too deeply',
    (limit: number) => `Brackets in a directive nest at most ${limit} deep. Compute the value in a variable first.`,
    [32],
  ),
  expressionTooComplex: error(
    77104,
    'Expression too complex',
    (limit: string) => `An expression in a clause may have at most ${limit}. Compute the value in a variable first.`,
    ['500 characters'],
  ),

  misspeltDirective: warning(
    77110,
    'Misspelt directive',
    (written: string, directive: string) =>
      `'${written}' is not a directive, so it has no effect. Did you mean /** @${directive} */?`,
    ['@paralelFor', 'parallelFor'],
  ),
  notJsDoc: warning(
    77111,
    'Directive in an ordinary comment',
    (directive: string) => `@${directive} has no effect in this kind of comment. Write /** @${directive} */.`,
    ['parallelFor'],
  ),
  followedByProse: warning(
    77112,
    'Directive followed by prose',
    (directive: string) =>
      `@${directive} is followed by prose, so it has no effect. Move the prose before the tag, or put the tag in backticks if it is only mentioned.`,
    ['parallelFor'],
  ),
  inMidSentence: warning(
    77113,
    'Directive in the middle of a sentence',
    (directive: string) =>
      `@${directive} has no effect in the middle of a sentence. Start a line with it, or put it in backticks if it is only mentioned.`,
    ['parallelFor'],
  ),

  misspeltClause: error(
    77120,
    'Misspelt clause',
    (written: string, fix: string) => `'${written}' is not a clause. Did you mean '${fix}'?`,
    ['schedul', 'schedule'],
  ),
  unknownClause: error(
    77121,
    'Unknown clause',
    (written: string, directive: string, clauses: readonly string[]) =>
      `'${written}' is not a clause of @${directive}, which takes ${oneOf(clauses) || 'none'}. Prose goes before the tag.`,
    ['quickly', 'single', ['private', 'firstprivate', 'copyprivate', 'nowait']],
  ),
  foreignClause: error(
    77122,
    'Clause of another directive',
    (clause: string, directive: string, owners: readonly string[]) =>
      `@${directive} does not take '${clause}', which belongs to ${owners.map((owner) => `@${owner}`).join(', ')}. Remove it.`,
    ['untied', 'parallelFor', ['task', 'taskloop']],
  ),
  repeatedClause: error(
    77123,
    'Repeated clause',
    (clause: string) => `'${clause}' may appear only once in a directive. Remove one of the two.`,
    ['schedule'],
  ),
  missingArgument: error(
    77124,
    'Clause without its argument',
    (clause: string, usage: string) => `'${clause}' needs an argument, as in ${usage}.`,
    ['collapse', 'collapse(2)'],
  ),
  needlessArgument: error(
    77125,
    'Argument for a bare clause',
    (clause: string) => `'${clause}' takes no argument. Write it alone, or as ${clause}: true in the object form.`,
    ['untied'],
  ),
  expected: error(77126, 'Malformed directive', (what: string) => `Expected ${what}.`, [
    'a clause, such as schedule(static)',
  ]),
  unclosed: error(
    77127,
    'Unclosed bracket or string',
    (opener: string, closer: string) => `This ${opener} is never closed. Add the missing ${closer}.`,
    ['(', ')'],
  ),
  unopened: error(
    77128,
    'Stray closing bracket',
    (closer: string) => `This ${closer} closes nothing. Remove it, or add the opening bracket.`,
    [']'],
  ),
  unknownKeyword: error(
    77129,
    'Unknown keyword',
    (written: string, role: string, keywords: readonly string[], closest: string | undefined) =>
      `'${written}' is not ${role}. ${closest ? `Did you mean '${closest}'?` : `Use one of ${oneOf(keywords)}.`}`,
    ['dinamic', 'a schedule', ['static', 'dynamic'], 'dynamic'],
  ),
  notLiteral: error(
    77130,
    'Clause value that is not a literal',
    () =>
      `Clauses are read at compile time, so only literals can stand here: text, numbers, true, arrays and objects. Put an expression in quotes, as in {numThreads: 'n'}.`,
    [],
  ),
  indirectDecorator: error(
    77131,
    'Decorator made elsewhere',
    () =>
      `This decorator got its clauses elsewhere, where the compiler cannot read them. Write the call on the method itself, as in @parallelFor({schedule: 'static'}).`,
    [],
  ),

  badExpression: error(
    77140,
    'Syntax error in a clause',
    (reason: string) => `This is not a valid expression. ${reason}`,
    ['Expression expected.'],
  ),
  effectInExpression: error(
    77141,
    'Effect in a clause',
    (effect: string) =>
      `A clause cannot contain ${effect}: plain tsc never evaluates it. Do that before the directive, and name the result.`,
    ['an assignment'],
  ),
  badInteger: error(
    77142,
    'Number out of range',
    (role: string, range: string, written: string) => `${role} must be ${range}, not ${written}.`,
    ['The chunk size', 'a positive integer', '0'],
  ),
  needlessChunk: error(
    77143,
    'Chunk size with auto or runtime',
    (kind: string) => `schedule(${kind}) takes no chunk size. Remove it, or use static, dynamic or guided.`,
    ['auto'],
  ),
  propertyInList: error(
    77144,
    'Property in a list of variables',
    (clause: string, written: string) =>
      `'${clause}' takes variables, and '${written}' is not one. Use a local variable: copy the value into it before the directive, and back afterwards.`,
    ['reduction', 'this.total'],
  ),
  sectionInList: error(
    77145,
    'Part of an array in a list of variables',
    (clause: string, written: string, array: string) =>
      `'${clause}' takes variables, and '${written}' is part of an array. Name the whole array, '${array}', or use a local variable.`,
    ['reduction', 'bins[0:n]', 'bins'],
  ),
  missingIdentity: error(
    77146,
    'Reduction function without an identity',
    (combiner: string, variable: string, operators: readonly string[]) =>
      `A reduction by the function '${combiner}' needs the value that each part starts from: reduction(${combiner}: ${variable} = identity). The operators ${operators.join(' ')} need none.`,
    ['merge', 'counts', ['+', '*', 'min', 'max']],
  ),
  needlessIdentity: error(
    77147,
    'Reduction operator with an identity',
    (operator: string) =>
      `The operator '${operator}' has its own identity. Remove this one, and give the variable its starting value before the directive.`,
    ['+'],
  ),
  badSection: error(
    77148,
    'Malformed section',
    (written: string) =>
      `'${written}' is not a section. Write A, A[i], A[start:length], A[start:length:stride] or A(first:last:stride).`,
    ['A[0:n:2:1]'],
  ),
  tagOutsideDepend: error(
    77149,
    'Tag outside depend',
    () => `tag(…) stands for no storage, so only 'depend' takes it. Name an array.`,
    [],
  ),

  notOnLoop: error(
    77160,
    'Directive not on a loop',
    () => `@parallelFor must stand directly before a for or for…of loop, or on a function or method. Move it there.`,
    [],
  ),
  unsupportedLoop: error(
    77161,
    'Kind of loop that cannot be shared out',
    (loop: string, fix: string) => `@parallelFor cannot share out a ${loop} loop. ${fix}`,
    ['for…in', 'Use for…of over Object.keys(…).'],
  ),
  noLoopInFunction: error(
    77162,
    'Function without a top-level loop',
    () =>
      `On a function, @parallelFor applies to its only top-level loop, and this one has none. Write /** @parallelFor */ directly before the loop.`,
    [],
  ),
  severalLoopsInFunction: error(
    77163,
    'Function with several top-level loops',
    (count: number) =>
      `On a function, @parallelFor applies to its only top-level loop, and this one has ${count}. Write /** @parallelFor */ directly before each loop that should run in parallel.`,
    [2],
  ),
  twiceOnLoop: error(
    77164,
    'Two directives on one loop',
    () => `This loop already has a @parallelFor. Merge the clauses into one directive.`,
    [],
  ),
  decoratorNotOnMethod: error(
    77165,
    'Decorator not on a method',
    (directive: string) =>
      `As a decorator, @${directive} applies only to methods. Move it to one, or write /** @${directive} */ as a comment.`,
    ['parallelFor'],
  ),
};
