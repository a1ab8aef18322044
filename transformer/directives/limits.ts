// TypeScript's parser recurses and backtracks, so clause text is measured before it gets there.

/** Characters in all the clauses of one directive. */
export const MAX_DIRECTIVE_LENGTH = 4096;

/** Brackets inside brackets. */
export const MAX_NESTING = 32;

/** Characters in one expression. This bounds chains that need no brackets, such as `!!!!x`. */
export const MAX_EXPRESSION_LENGTH = 500;

/** `<`, `=>` and `async` in one expression. The parser may try each in two ways, so nesting them doubles its time. */
export const MAX_AMBIGUITIES = 8;
