import MagicString from 'magic-string';
import { ts, type TS } from '../../transformer/typescript.js';

type Container = TS.ObjectLiteralExpression | TS.ArrayLiteralExpression;

/** The value of `key`. Of duplicates the last counts, as it does for the compiler. */
export function valueOf(object: TS.ObjectLiteralExpression, key: string): TS.Expression | undefined {
  const isKey = ({ name }: TS.PropertyAssignment): boolean => ts.isStringLiteral(name) && name.text === key;
  return object.properties.filter(ts.isPropertyAssignment).findLast(isKey)?.initializer;
}

/** JSON on one line, spaced as people write it. */
export function inline(value: unknown): string {
  return JSON.stringify(value, null, 1)
    .replace(/(?<=\[)\n *|\n *(?=\])/g, '')
    .replace(/\n */g, ' ');
}

/** Adds to JSON with comments, in its own layout. In added text, a tab is one level of indentation. */
export class JsonEditor {
  readonly #file: TS.JsonSourceFile;
  readonly #output: MagicString;
  readonly #newline: string;
  readonly #level: string;

  constructor(file: TS.JsonSourceFile) {
    this.#file = file;
    this.#output = new MagicString(file.text);
    this.#newline = /\r\n?|\n/.exec(file.text)?.[0] ?? '\n';
    this.#level = /^[ \t]+(?=")/m.exec(file.text)?.[0] ?? '  ';
  }

  replace(node: TS.Node, text: string): void {
    this.#output.overwrite(node.getStart(this.#file), node.end, text);
  }

  append(container: Container, text: string): void {
    const items = ts.isObjectLiteralExpression(container) ? container.properties : container.elements;
    const last: TS.Node | undefined = items.at(-1);
    const open = container.getStart(this.#file);
    const close = container.end - 1;
    const outer = this.#indentAt(open);
    if (last && !items.hasTrailingComma) this.#output.appendLeft(last.end, ',');
    const item = items.hasTrailingComma ? `${text},` : text;

    // After any comments, since one on the last item's line belongs to that item.
    const end = this.#file.text.slice(0, close).trimEnd().length;
    if (this.#spansLines(end, close)) {
      const isOnOwnLine = last && this.#spansLines(open, last.getStart(this.#file));
      const indent = isOnOwnLine ? this.#indentAt(last.getStart(this.#file)) : outer + this.#level;
      this.#output.appendLeft(end, this.#onNewLines(item, indent));
    } else if (last || ts.isArrayLiteralExpression(container)) {
      this.#output.appendLeft(end, (last ? ' ' : '') + item.replace(/\n\t*/g, ' '));
    } else {
      this.#output.appendLeft(end, this.#onNewLines(item, outer + this.#level) + this.#newline + outer);
    }
  }

  toString(): string {
    return this.#output.toString();
  }

  #onNewLines(text: string, indent: string): string {
    return `\n${text}`.replaceAll('\t', this.#level).replaceAll('\n', this.#newline + indent);
  }

  #spansLines(start: number, end: number): boolean {
    return /[\r\n]/.test(this.#file.text.slice(start, end));
  }

  #indentAt(position: number): string {
    const { character } = this.#file.getLineAndCharacterOfPosition(position);
    return /^[ \t]*/.exec(this.#file.text.slice(position - character, position))?.[0] ?? '';
  }
}
