import { ts, type TS } from '../typescript.js';
import type { Context } from './context.js';
import { MemberIndex, type Member } from './members.js';
import type { FunctionNode } from './plan.js';
import { rootDeclarationOf } from './scope.js';
import {
  callOf,
  isAccess,
  isAssignment,
  isFunctionNode,
  isStatic,
  keyOf,
  rewrap,
  thisOwnerOf,
  unwrap,
  walk,
} from './syntax.js';

export interface FlowSink {
  addFunction(node: FunctionNode): void;
  addClass(node: TS.ClassLikeDeclaration): void;
  /** Runs `action` once some reached code may read the property. */
  whenMentioned(name: string | undefined, action: () => void): void;
}

/**
 * Traces a value back to the functions and classes that it may be or hold. A miss is safe:
 * the runtime then meets a function without text, and runs the loop serially.
 */
export class Flow {
  private readonly seen = new Set<unknown>();
  private readonly returned = new Set<TS.Node>();
  private readonly searched = new Map<TS.Type, Set<string>>();
  private readonly members: MemberIndex;

  constructor(
    private readonly context: Context,
    private readonly sink: FlowSink,
  ) {
    this.members = new MemberIndex(context);
  }

  private isNew(key: unknown): boolean {
    return !this.seen.has(key) && this.seen.add(key).size > 0;
  }

  fromSymbol(alias: TS.Symbol): void {
    const { scope, types, checker } = this.context;
    const symbol = scope.target(alias);
    if (!this.isNew(symbol)) return;
    if (symbol.flags & ts.SymbolFlags.ValueModule && symbol.declarations?.some((one) => scope.isProjectCode(one))) {
      for (const member of checker.getExportsOfModule(symbol))
        this.sink.whenMentioned(member.name, () => this.fromSymbol(member));
    }
    for (const declaration of symbol.declarations ?? []) {
      if (!scope.isProjectCode(declaration)) continue;
      if (ts.isExportAssignment(declaration)) this.fromExpression(declaration.expression);
      else if (
        ts.isClassLike(declaration) ||
        ts.isFunctionDeclaration(declaration) ||
        ts.isFunctionExpression(declaration)
      ) {
        if (ts.isClassLike(declaration)) this.sink.addClass(declaration);
        else if (declaration.body) this.sink.addFunction(declaration);
      }
    }
    const root = rootDeclarationOf(symbol);
    if (root && scope.isProjectCode(root) && !types.isFlatData(checker.getTypeOfSymbol(symbol)))
      this.fromVariable(symbol, root);
  }

  private fromVariable(symbol: TS.Symbol, root: TS.VariableDeclaration | TS.ParameterDeclaration): void {
    const owner = root.parent.parent;
    if (root.initializer) this.fromExpression(root.initializer);
    else if (ts.isVariableDeclaration(root) && ts.isForOfStatement(owner)) this.fromExpression(owner.expression);
    const binding = symbol.valueDeclaration!;
    if (ts.isBindingElement(binding) && ts.isObjectBindingPattern(binding.parent)) {
      const key = keyOf(binding.propertyName ?? binding.name);
      if (key !== undefined) this.fromProperty(key, this.context.scope.typeAt(binding.parent));
    }
    const home = ts.findAncestor(root, (node) => ts.isFunctionLike(node) || ts.isSourceFile(node))!;
    for (const use of this.context.scope.usesOf(symbol, symbol.name, home)) this.fromWritesTo(use);
  }

  /** Follows `x = value`, `x.a[k] = value` and `x.push(value)`. */
  private fromWritesTo(use: TS.Expression): void {
    let node = rewrap(use);
    while (isAccess(node.parent) && node.parent.expression === node) node = rewrap(node.parent);
    if (isAssignment(node.parent) && node.parent.left === node) this.fromExpression(node.parent.right);
    else if (ts.isPropertyAccessExpression(node) && /^(push|unshift|set|add|fill|splice)$/.test(node.name.text)) {
      for (const argument of callOf(node)?.arguments ?? []) this.fromExpression(argument);
    }
  }

  fromExpression(expression: TS.Expression): void {
    const { scope, types } = this.context;
    const node = unwrap(expression);
    if (!this.isNew(node)) return;
    if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return this.sink.addFunction(node);
    if (ts.isClassExpression(node)) return this.sink.addClass(node);
    if (ts.isSpreadElement(node) || ts.isAwaitExpression(node)) return this.fromExpression(node.expression);
    if (types.isFlatData(scope.typeAt(node))) return;
    if (ts.isIdentifier(node)) {
      const symbol = scope.symbolAt(node);
      if (symbol) this.fromSymbol(symbol);
    } else if (node.kind === ts.SyntaxKind.ThisKeyword) {
      const member = thisOwnerOf(node);
      if (ts.isClassStaticBlockDeclaration(member) || isStatic(member))
        this.sink.addClass(member.parent as TS.ClassLikeDeclaration);
    } else if (ts.isObjectLiteralExpression(node)) {
      for (const property of node.properties) {
        if (ts.isSpreadAssignment(property)) this.fromExpression(property.expression);
        else this.sink.whenMentioned(keyOf(property.name), () => this.fromMember(property));
      }
    } else if (ts.isArrayLiteralExpression(node)) node.elements.forEach((element) => this.fromExpression(element));
    else if (ts.isConditionalExpression(node))
      [node.whenTrue, node.whenFalse].forEach((side) => this.fromExpression(side));
    else if (ts.isBinaryExpression(node)) [node.left, node.right].forEach((side) => this.fromExpression(side));
    else if (ts.isCallOrNewExpression(node)) this.fromCall(node);
    else if (isAccess(node)) {
      this.fromExpression(node.expression);
      if (ts.isPropertyAccessExpression(node))
        this.fromProperty(node.name.text, scope.typeAt(node.expression), scope.targetAt(node));
    }
  }

  private fromCall(call: TS.CallExpression | TS.NewExpression): void {
    const { scope, checker } = this.context;
    const callee = unwrap(call.expression);
    const body = checker.getResolvedSignature(call)?.declaration;
    const isOwn = body !== undefined && scope.isProjectCode(body);
    if (isOwn) this.fromReturnsOf(body);
    else if (isAccess(callee)) this.fromExpression(callee.expression);
    for (const argument of call.arguments ?? []) {
      // A standard function calls its callback; the project's own may keep it.
      const passed = unwrap(argument);
      if (!isOwn && isFunctionNode(passed)) this.fromReturnsOf(passed);
      else this.fromExpression(argument);
    }
  }

  private fromReturnsOf(callee: TS.Node): void {
    if (!isFunctionNode(callee) || this.returned.has(callee)) return;
    this.returned.add(callee);
    if (!ts.isBlock(callee.body!)) return this.fromExpression(callee.body!);
    walk(callee.body, (node) => {
      if (ts.isReturnStatement(node) && node.expression) this.fromExpression(node.expression);
      return !ts.isFunctionLike(node);
    });
  }

  /** Follows a property to its declaration, and to every other member that may take its place. */
  fromProperty(name: string, receiver: TS.Type, known?: TS.Symbol): void {
    const { scope, types, checker } = this.context;
    const names = this.searched.get(receiver) ?? new Set();
    if (names.has(name)) return;
    this.searched.set(receiver, names.add(name));
    const property = known ?? checker.getApparentType(receiver).getProperty(name);
    const declarations = property?.declarations?.filter((declaration) => scope.isProjectCode(declaration));
    if (property && !declarations?.length) return;
    if (property && !(property.flags & ts.SymbolFlags.ClassMember)) return this.fromSymbol(property);
    const holdsCode = !property || !types.isFlatData(checker.getTypeOfSymbol(property));
    for (const declaration of declarations ?? []) {
      if (ts.isClassElement(declaration) || ts.isObjectLiteralExpression(declaration.parent))
        this.fromMember(declaration as Member);
    }
    const isPlainField = declarations?.every(
      (one) => ts.isPropertyDeclaration(one) || ts.isParameter(one) || ts.isPropertyAssignment(one),
    );
    if (
      !holdsCode &&
      isPlainField &&
      !declarations!.some((one) => ts.getCombinedModifierFlags(one) & ts.ModifierFlags.Abstract)
    )
      return;
    const isCallable = !property || types.isCallable(checker.getTypeOfSymbol(property));
    for (const member of this.members.candidates(name, receiver)) {
      if (isCallable || ts.isAccessor(member)) this.fromMember(member);
    }
  }

  private fromMember(member: Member): void {
    if (ts.isBinaryExpression(member)) return this.fromExpression(member.right);
    if (
      ts.isClassLike(member.parent) &&
      (!ts.isPropertyDeclaration(member) ||
        ts.isPrivateIdentifier(member.name) ||
        ts.isAutoAccessorPropertyDeclaration(member))
    ) {
      this.sink.addClass(member.parent);
    } else if (isFunctionNode(member)) this.sink.addFunction(member);
    if (ts.isShorthandPropertyAssignment(member)) this.fromExpression(member.name);
    else if ((ts.isPropertyAssignment(member) || ts.isPropertyDeclaration(member)) && member.initializer)
      this.fromExpression(member.initializer);
  }

  /** The language calls some methods unasked, so a class that has one is needed wherever its instances go. */
  fromType(type: TS.Type, hasImplicitMember: (node: TS.ClassLikeDeclaration) => boolean): void {
    const { scope, types } = this.context;
    if (!this.isNew(type)) return;
    for (const part of types.partsOf(type)) {
      for (const held of types.contentsOf(part) ?? []) this.fromType(held, hasImplicitMember);
      const declaration = part.symbol?.valueDeclaration;
      if (!declaration || !ts.isClassLike(declaration) || !scope.isProjectCode(declaration)) continue;
      if (hasImplicitMember(declaration)) this.sink.addClass(declaration);
      for (const name of ['toString', 'valueOf', 'toJSON'])
        for (const member of this.members.inSubclasses(name, part)) this.fromMember(member);
      const declared = this.context.checker.getDeclaredTypeOfSymbol(part.symbol);
      for (const base of declared.getBaseTypes() ?? []) this.fromType(base, hasImplicitMember);
    }
  }
}
