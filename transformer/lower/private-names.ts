import { createHash } from 'node:crypto';
import { isEmitted } from '../analysis/class-members.js';
import { isStatic } from '../analysis/syntax.js';
import { ts, type TS } from '../typescript.js';

/** The class that declares the private name which code at `location` means. */
export function ownerOfPrivate(name: string, location: TS.Node): TS.ClassLikeDeclaration | undefined {
  const declares = (node: TS.Node): node is TS.ClassLikeDeclaration =>
    ts.isClassLike(node) &&
    node.members.some((member) => member.name && ts.isPrivateIdentifier(member.name) && member.name.text === name);
  return ts.findAncestor(location, declares);
}

/** The key of the registered symbol that stands for a private name on other threads. `file` is the project's name for it. */
export function privateKey(name: string, owner: TS.ClassLikeDeclaration, file: string): string {
  const { line, character } = owner.getSourceFile().getLineAndCharacterOfPosition(owner.getStart());
  return `${name}@tsomp:${createHash('sha256').update(`${file}:${line}:${character}`).digest('hex').slice(0, 8)}`;
}

export function privateFieldsOf(node: TS.ClassLikeDeclaration, statics: boolean): string[] {
  return node.members
    .filter(
      (member) =>
        ts.isPropertyDeclaration(member) &&
        !ts.isAutoAccessorPropertyDeclaration(member) &&
        isStatic(member) === statics,
    )
    .flatMap(({ name }) => (name && ts.isPrivateIdentifier(name) ? name.text : []));
}

export function hasPrivateInstanceMembers(node: TS.ClassLikeDeclaration): boolean {
  const isPrivate = (member: TS.ClassElement): boolean =>
    ts.isAutoAccessorPropertyDeclaration(member) || (member.name !== undefined && ts.isPrivateIdentifier(member.name));
  return node.members.some((member) => isEmitted(member) && !isStatic(member) && isPrivate(member));
}
