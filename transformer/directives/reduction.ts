import { directiveMessages as messages } from '../diagnostics/directive-messages.js';
import { split, splitList, splitModifier } from './brackets.js';
import type { ClauseExpression, ReductionItem, ReductionOperator } from './directive.js';
import type { Excerpt } from './excerpt.js';
import { parseExpression } from './expression.js';
import { refuse } from './refusal.js';
import { suggestionFor } from './spelling.js';
import { REDUCTION_OPERATORS } from './table.js';
import { parseKeyword, parseVariable, WORD } from './words.js';

interface Reduction {
  readonly combiner: ReductionOperator | ClauseExpression;
  readonly items: readonly ReductionItem[];
}

const DOTTED_PATH = new RegExp(`^${WORD.source}(?:\\s*\\.\\s*#?${WORD.source})*$`, 'u');

export function parseReduction(source: Excerpt, clause: string): Reduction {
  const [head, list] = splitModifier(source, `an operator, a colon and variables, as in ${clause}(+: sum)`);
  const combiner = parseCombiner(head);
  const items = splitList(list, 'a variable').map((item): ReductionItem => {
    const [name, identity] = split(item, '=', 2);
    const variable = parseVariable(name.text ? name : item, clause);
    if (typeof combiner === 'string') {
      if (identity) refuse(item.slice(name.text.length).trim(), messages.needlessIdentity, head.text);
      return { variable };
    }
    if (identity?.text) return { variable, identity: parseExpression(identity) };
    // With no identity, `mim` is likelier a slip for `min` than a function.
    if (!identity && suggestionFor(head.text, REDUCTION_OPERATORS)) parseOperator(head);
    return refuse(item, messages.missingIdentity, head.text, variable.text, REDUCTION_OPERATORS);
  });
  return { combiner, items };
}

function parseCombiner(source: Excerpt): Reduction['combiner'] {
  // As in OpenMP: each part subtracts from zero, and the parts are added.
  if (source.text === '-') return '+';
  const isFunction = DOTTED_PATH.test(source.text) && !REDUCTION_OPERATORS.some((name) => name === source.text);
  return isFunction ? parseExpression(source) : parseOperator(source);
}

function parseOperator(source: Excerpt): ReductionOperator {
  return parseKeyword(source, REDUCTION_OPERATORS, 'a reduction operator, or a function with an identity');
}
