import type { CaptureSpec, UnitSpec } from '../../runtime/interface.js';
import { hasPortableKey, heritageOf, isEmitted } from '../analysis/class-members.js';
import { constructorName } from '../analysis/facts.js';
import type { FunctionNode, LoopPlan, Unit } from '../analysis/plan.js';
import {
  contains,
  hasModifier,
  isFunctionNode,
  isStatic,
  keyOf,
  lineOf,
  thisOwnerOf,
  walk,
} from '../analysis/syntax.js';
import { ts, type TS } from '../typescript.js';
import { code, Edits, hole, join, lines, literal, type Code } from './code.js';
import type { Dialect } from './dialect.js';
import { Header } from './header.js';
import { kernelCaptures, kernelCode } from './kernel.js';
import { nestedLoop } from './parallel-for.js';
import { ownerOfPrivate, privateKey } from './private-names.js';
import { renderText, type Excerpt } from './text.js';

export interface Module {
  readonly prefix: string;
  /** The file's name within its project. */
  readonly name: string;
  readonly loops: readonly LoopPlan[];
}

export interface Draft {
  /** Still TypeScript. */
  readonly excerpt: Excerpt;
  readonly spec: Omit<UnitSpec, 'code' | 'map'>;
}

/** Cuts one unit out of its file, as an expression that needs nothing of the file. */
export class UnitText implements Dialect {
  readonly prefix: string;
  private readonly edits = new Edits();
  private readonly symbols = new Map<string, string>();
  private readonly captures: CaptureSpec[];

  constructor(
    private readonly unit: Unit,
    private readonly module: Module,
  ) {
    this.prefix = module.prefix;
    this.captures = unit.captures.map(({ label, external, constant, readOnly, nodes }, index) => {
      const isRenamed = label === 'this' || label.includes('.');
      const name = isRenamed ? `${this.prefix}Capture${index}` : label;
      if (isRenamed) for (const node of nodes) this.edits.replace(node, [name]);
      return {
        name,
        ...(isRenamed && { label }),
        ...(readOnly && { readOnly }),
        ...(constant && { constant }),
        external,
      };
    });
    for (const [node, value] of unit.constants) this.edits.replace(node, [this.standingAlone(node, literal(value))]);
  }

  /** A parenthesis that starts a statement would continue the line before. */
  private standingAlone(node: TS.Node, text: string): string {
    const statement = ts.findAncestor(node, ts.isStatement);
    const isListed = statement && 'statements' in statement.parent;
    return isListed && statement.getStart() === node.getStart() ? `;${text}` : text;
  }

  variable(_symbol: TS.Symbol, name: string): Code {
    return [name];
  }

  self(location: TS.Node): string {
    const captured =
      !contains(this.unit.node, thisOwnerOf(location)) && this.captures.find(({ label }) => label === 'this');
    return captured ? captured.name : 'this';
  }

  privateAccess(name: string, location: TS.Node): string {
    const symbol = this.symbolFor(name, location);
    return symbol ? `[${symbol}]` : `.${name}`;
  }

  /** `undefined` for a class nested in the unit, whose private names can stay as they are. */
  private symbolFor(name: string, location: TS.Node): string | undefined {
    const owner = ownerOfPrivate(name, location);
    if (!owner || (owner !== this.unit.node && contains(this.unit.node, owner))) return undefined;
    const key = privateKey(name, owner, this.module.name);
    if (!this.symbols.has(key)) this.symbols.set(key, `${this.prefix}Private${this.symbols.size}`);
    return this.symbols.get(key);
  }

  /** Makes the edits that all kinds of unit need under `root`. */
  private prepare(root: TS.Node): void {
    walk(root, (node) => {
      const symbol = ts.isPrivateIdentifier(node) ? this.symbolFor(node.text, node) : undefined;
      const { parent } = node;
      if (symbol && ts.isPropertyAccessExpression(parent)) {
        this.edits.replace(parent, code`${hole(parent.expression)}${parent.questionDotToken && '?.'}[${symbol}]`);
      } else if (symbol) this.edits.replace(node, [ts.isBinaryExpression(parent) ? symbol : `[${symbol}]`]);
      if (!ts.isDecorator(node)) return true;
      const isOwn = ts.findAncestor(node, ts.isClassLike) === this.unit.node;
      if (isOwn || this.module.loops.some(({ directive }) => directive.decorator === node))
        this.edits.replace(node, []);
      return !isOwn;
    });
    this.module.loops.forEach((plan, index) => {
      if (plan.kernel && contains(root, plan.statement))
        this.edits.replace(plan.statement, nestedLoop(plan, this, `${index}`));
    });
  }

  private draft(text: Code, range: TS.Node, captures = this.captures, parts = this.unit.parts): Draft {
    const { name, node } = this.unit;
    const symbols =
      this.symbols.size > 0
        ? Object.fromEntries([...this.symbols].map(([key, variable]) => [variable, key]))
        : undefined;
    return {
      excerpt: renderText(text, range, this.edits),
      spec: { name, line: lineOf(node), captures, parts, symbols },
    };
  }

  ofKernel(plan: LoopPlan): Draft {
    const header = new Header(plan, this, '', this.prefix);
    const captures = kernelCaptures(plan, header, this.captures);
    for (const level of plan.levels) if (level.kind === 'elements') this.prepare(level.declarations);
    this.prepare(plan.body);
    const parts = this.unit.parts.map((part) => ({ ...part, uses: captures.map((_, index) => index) }));
    return this.draft(kernelCode(plan, header, captures, this, this.edits), plan.statement, captures, parts);
  }

  ofCallable(): Draft {
    const { node } = this.unit;
    return this.draft(
      isFunctionNode(node) ? this.functionCode(node) : this.classCode(node as TS.ClassLikeDeclaration),
      node,
    );
  }

  private functionCode(node: FunctionNode): Code {
    if (this.unit.parts[0].blocked) return ['function () {}'];
    this.prepare(node);
    if (ts.isExpression(node)) return hole(node);
    const keyword = `${hasModifier(node, ts.SyntaxKind.AsyncKeyword) ? 'async ' : ''}function${node.asteriskToken ? '*' : ''}`;
    const name = ts.isFunctionDeclaration(node) && node.name?.text;
    return code`${keyword} ${name}(${join(node.parameters.map(hole), ', ')}) ${hole(node.body!)}`;
  }

  private classCode(node: TS.ClassLikeDeclaration): Code {
    const { members, parts, name } = this.unit;
    const kept = node.members.filter((member) => members!.has(member));
    for (const member of kept) this.prepare(member);
    const absent = (what: string): string => `${this.prefix}.absent(${literal(`${name}.${what}`)})`;
    const isBuilt = parts.some(({ when, blocked }) => when === constructorName(node) && !blocked);
    const slotOf = (member: TS.ClassElement): string => `${isStatic(member) ? 'static ' : ''}${member.name?.getText()}`;
    const taken = new Set(kept.map(slotOf));
    const traps = node.members.flatMap((member) => {
      const isCode =
        ts.isMethodDeclaration(member) || ts.isAccessor(member) || ts.isAutoAccessorPropertyDeclaration(member);
      if (!isCode || !isEmitted(member) || !hasPortableKey(member) || taken.has(slotOf(member))) return [];
      taken.add(slotOf(member));
      const key = ts.isPrivateIdentifier(member.name)
        ? `[${this.symbolFor(member.name.text, member)}]`
        : member.name.getText();
      const trap = `{ ${absent(keyOf(member.name) ?? key)}; }`;
      return ['get', 'set'].map(
        (half) => `${isStatic(member) ? 'static ' : ''}${half} ${key}(${half === 'set' ? '_' : ''}) ${trap}`,
      );
    });
    return lines(
      `class ${node.name?.text ?? ''} ${heritageOf(node) ? `extends ${this.prefix}Base ` : ''}{`,
      ...kept.map((member) => code`${hole(member)}${ts.isPropertyDeclaration(member) && ';'}`),
      !isBuilt && `constructor() { ${absent('constructor')}; }`,
      ...traps,
      '}',
    );
  }
}
