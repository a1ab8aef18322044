import type { BoundExpression } from '../../analysis/plan.js';
import type { BoundSection, Dimension, FramePlan } from '../../analysis/tasks/plan.js';
import { unwrap } from '../../analysis/syntax.js';
import { ts, type TS } from '../../typescript.js';
import { code, join, literal, type Code } from '../code.js';
import { clauseCode, type Dialect } from '../dialect.js';

export interface Cells {
  cellOf(symbol: TS.Symbol): number;
  targetOf(symbol: TS.Symbol): TS.Symbol;
}

/** Writes the calls that tell a frame what a task or wait depends on. Each is `.method(…)`. */
export class SectionCalls {
  constructor(
    private readonly dialect: Dialect,
    private readonly cells: Cells,
    /** The variables that tasks assign. */
    private readonly assigned: FramePlan['assigned'],
    private readonly location: TS.Node,
  ) {}

  private value(expression: BoundExpression | undefined, otherwise: string): Code {
    return expression ? clauseCode(expression, this.dialect, this.location) : [otherwise];
  }

  /** Start, length and stride. */
  bounds({ kind, from, length, last, stride }: Dimension): Code[] {
    const [start, step] = [this.value(from, '0'), this.value(stride, '1')];
    if (kind === 'index') return [start, ['1'], ['1']];
    return [
      start,
      last
        ? code`${this.dialect.module}.length(${start}, ${this.value(last, '')}, ${step})`
        : this.value(length, 'void 0'),
      step,
    ];
  }

  of(section: BoundSection): Code {
    const { access, base, isTag, dimensions, root } = section;
    const value = this.value(base, '');
    if (isTag) return code`.tag(${access}, ${value})`;
    const node = unwrap(base.node);
    const isAssigned = root !== undefined && this.assigned.has(this.cells.targetOf(root));
    const isVariable = root !== undefined && ts.isIdentifier(node) && dimensions.length === 0;
    // While a task may yet assign the variable, what it will hold is not known: the variable itself stands for that.
    const variable =
      (isVariable || isAssigned) &&
      code`.variable(${access}, ${this.cells.cellOf(root)}, ${isVariable ? value : 'void 0'}, ${String(isAssigned)})`;
    if (isVariable) return variable as Code;
    if (dimensions.length === 1)
      return code`${variable}.range(${access}, ${value}, ${join(this.bounds(dimensions[0]), ', ')})`;
    if (dimensions.length > 1)
      return code`${variable}.box(${access}, ${value}, [${join(this.flatBounds(dimensions), ', ')}])`;
    if (!ts.isPropertyAccessExpression(node)) return code`.field(${access}, void 0, "", ${value})`;
    const owner = clauseCode(base, this.dialect, this.location, node.expression);
    return code`${variable}.field(${access}, ${owner}, ${literal(node.name.text)}, ${value})`;
  }

  private flatBounds(dimensions: readonly Dimension[]): Code[] {
    return dimensions.flatMap((dimension) => this.bounds(dimension));
  }
}
