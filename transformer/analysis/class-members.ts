import { isDirectiveDecorator } from '../directives/index.js';
import { ts, type TS } from '../typescript.js';
import { constructorName } from './facts.js';
import { hasModifier, isStatic, keyOf } from './syntax.js';

/** The runtime always keeps these, since the language calls them unasked. */
const IMPLICIT = /^(toString|valueOf|toJSON|next|return)$/;

/** Whether the member exists when the program runs. */
export function isEmitted(member: TS.ClassElement): boolean {
  const { DeclareKeyword, AbstractKeyword } = ts.SyntaxKind;
  if (hasModifier(member, DeclareKeyword) || hasModifier(member, AbstractKeyword)) return false;
  if (ts.isPropertyDeclaration(member) || ts.isClassStaticBlockDeclaration(member)) return true;
  return (member as TS.MethodDeclaration).body !== undefined;
}

/** A key that means the same on every thread. */
export function hasPortableKey({ name }: TS.ClassElement): boolean {
  if (!name || !ts.isComputedPropertyName(name) || keyOf(name) !== undefined) return true;
  return /^Symbol\.(\w+|for\((['"])[^'"]*\2\))$/.test(name.expression.getText());
}

export function isPartOfConstruction(member: TS.ClassElement): boolean {
  return ts.isConstructorDeclaration(member) || (ts.isPropertyDeclaration(member) && !isStatic(member));
}

/** The name that code must mention for the member to run; `undefined` if it may always run. */
export function triggerOf(member: TS.ClassElement): string | undefined {
  if (isPartOfConstruction(member)) return constructorName(member.parent as TS.ClassLikeDeclaration);
  if (!hasPortableKey(member)) return '*';
  const key = keyOf(member.name);
  return key === undefined || IMPLICIT.test(key) ? undefined : key;
}

export function hasImplicitMember(node: TS.ClassLikeDeclaration): boolean {
  return node.members.some(
    (member) => isEmitted(member) && ts.isFunctionLike(member) && triggerOf(member) === undefined,
  );
}

/** The first decorator that is not a directive. Its effect is not in the class's text. */
export function foreignDecoratorOf(node: TS.Node, checker: TS.TypeChecker): TS.Decorator | undefined {
  const decorators = ts.canHaveDecorators(node) ? (ts.getDecorators(node) ?? []) : [];
  return decorators.find((decorator) => !isDirectiveDecorator(decorator, checker));
}

export function heritageOf(node: TS.ClassLikeDeclaration): TS.HeritageClause | undefined {
  return node.heritageClauses?.find((clause) => clause.token === ts.SyntaxKind.ExtendsKeyword);
}

/** The code of a member, without its name and decorators. */
export function codeOf(member: TS.ClassElement | TS.FunctionLikeDeclaration): TS.Node[] {
  if (ts.isPropertyDeclaration(member)) return member.initializer ? [member.initializer] : [];
  const { parameters, body } = member as TS.FunctionLikeDeclaration;
  return [...parameters.flatMap(({ name, initializer }) => (initializer ? [name, initializer] : [name])), body!];
}
