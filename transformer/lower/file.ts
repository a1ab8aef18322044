import { LINK, type ModuleSpec } from '../../runtime/interface.js';
import { ts, type TS } from '../typescript.js';
import { Edits, type Code } from './code.js';
import type { Dialect } from './dialect.js';
import type { ModuleDraft } from './module.js';
import { parallelFor } from './parallel-for.js';
import { Registration } from './registration.js';
import { TreeWriter } from './tree.js';

/** Names the user's things in the emitted file. */
class FileDialect implements Dialect {
  private readonly imports = new Map<TS.ImportDeclaration, string>();

  constructor(
    readonly prefix: string,
    private readonly edits: Edits,
  ) {}

  variable(symbol: TS.Symbol, name: string, use?: TS.Node): Code {
    const declaration = symbol.valueDeclaration ?? symbol.declarations?.[0];
    const statement = !use && declaration && ts.findAncestor(declaration, ts.isImportDeclaration);
    if (statement) return [this.importOf(statement) + memberOf(declaration)];
    const origin = use ?? ts.getNameOfDeclaration(declaration);
    return [origin ? { reference: name, origin } : name];
  }

  /** TypeScript drops an import that only a clause uses, so the module is imported once more. */
  private importOf(statement: TS.ImportDeclaration): string {
    let name = this.imports.get(statement);
    if (!name) {
      this.imports.set(statement, (name = `${this.prefix}Import${this.imports.size}`));
      const source = `${statement.moduleSpecifier.getText()} ${statement.attributes?.getText() ?? ''}`;
      this.edits.replace(statement, [{ hole: statement }, `\nimport * as ${name} from ${source};`]);
    }
    return name;
  }

  self(): string {
    return 'this';
  }

  privateAccess(name: string): string {
    return `.${name}`;
  }
}

function memberOf(declaration: TS.Declaration): string {
  if (ts.isImportSpecifier(declaration))
    return `[${JSON.stringify((declaration.propertyName ?? declaration.name).text)}]`;
  return ts.isImportClause(declaration) ? '.default' : '';
}

/** The edits of one file. Working them out needs no transformation to be under way. */
export class FileLowering {
  private readonly edits = new Edits();
  private readonly prefix: string;
  /** Equal for two builds of one text exactly if their output is. */
  readonly summary: string;

  constructor({ file, plan }: ModuleDraft, spec: ModuleSpec, options: TS.CompilerOptions) {
    const { edits } = this;
    const prefix = (this.prefix = spec.prefix);
    // A `var` and a function, because an import cycle can call into the module before its first line has run.
    const module = `(${prefix}Module || ${prefix}Link())`;
    const usesPackages = spec.units.some(({ captures }) =>
      captures.some(({ external }) => external && external.how !== 'builtin'),
    );
    // A bundler may turn an ES module into CommonJS, where `import.meta` is empty.
    const locator = plan.isCommonJs ? '__filename' : 'import.meta.url || __filename, import.meta.resolve';
    const linking = [
      plan.isCommonJs ? `var ${prefix}Runtime = require("tsomp");` : `import * as ${prefix}Runtime from "tsomp";`,
      `var ${prefix}Module;`,
      `function ${prefix}Link() {`,
      `return ${prefix}Module = ${prefix}Runtime.${LINK}(${JSON.stringify(spec)}${usesPackages ? `, () => [${locator}]` : ''});`,
      '}',
    ].join('\n');
    edits.open(file, [linking]);

    const dialect = new FileDialect(prefix, edits);
    const loops = plan.loops.map((loop, index) => parallelFor(loop, dialect, `${index}`, `${module}.loops[${index}]`));
    plan.loops.forEach(({ statement, directive }, index) => {
      edits.replace(statement, loops[index]);
      if (directive.decorator) edits.replace(directive.decorator, []);
    });
    const registration = new Registration(
      edits,
      dialect,
      module,
      options.experimentalDecorators ?? false,
      plan.isCommonJs,
    );
    plan.units.forEach((unit, index) => registration.add(unit, index));
    this.summary =
      linking +
      loops
        .flat()
        .filter((piece) => typeof piece === 'string')
        .join('');
  }

  apply(file: TS.SourceFile, context: TS.TransformationContext): TS.SourceFile {
    return new TreeWriter(context, this.edits, this.prefix).visit(file) as TS.SourceFile;
  }
}
