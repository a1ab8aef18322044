import path from 'node:path';
import { FORMAT, LINK, type ModuleSpec, type UnitSpec } from '../../runtime/interface.js';
import type { FilePlan } from '../analysis/plan.js';
import { ts, type TS } from '../typescript.js';
import { Edits, type Code } from './code.js';
import type { Dialect } from './dialect.js';
import { loopSpecOf, parallelFor } from './parallel-for.js';
import { classSpecOf, Registration } from './registration.js';
import { transpile } from './transpile.js';
import { TreeWriter } from './tree.js';
import { UnitText, type Module } from './unit-text.js';

function prefixFor({ text }: TS.SourceFile): string {
  let prefix = '$omp';
  while (text.includes(prefix)) prefix += '$';
  return prefix;
}

/** Relative, so that the output is the same on every machine. */
function nameOf(file: TS.SourceFile, program: TS.Program): string {
  const { configFilePath } = program.getCompilerOptions();
  const root = typeof configFilePath === 'string' ? path.dirname(configFilePath) : program.getCurrentDirectory();
  return path.relative(root, path.resolve(program.getCurrentDirectory(), file.fileName)).replaceAll(path.sep, '/');
}

function moduleSpecOf(plan: FilePlan, module: Module, options: TS.CompilerOptions): ModuleSpec {
  const forking = plan.loops.filter(({ kernel }) => kernel);
  const drafts = [
    ...plan.units.map((unit) => new UnitText(unit, module).ofCallable()),
    ...forking.map((loop) => new UnitText(loop.kernel!, module).ofKernel(loop)),
  ];
  const compiled = transpile(
    drafts.map(({ excerpt }) => excerpt),
    module.prefix,
    options,
  );
  const units = drafts.map(({ spec }, index): UnitSpec => {
    const node = plan.units[index]?.node;
    return {
      ...spec,
      ...compiled[index],
      ...(node && ts.isClassLike(node) && { class: classSpecOf(node, module.name) }),
    };
  });
  const loops = plan.loops.map((loop) => loopSpecOf(loop, plan.units.length + forking.indexOf(loop)));
  return { format: FORMAT, file: module.name, prefix: module.prefix, units, loops };
}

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

  constructor(file: TS.SourceFile, plan: FilePlan, program: TS.Program) {
    const { edits } = this;
    const options = program.getCompilerOptions();
    const prefix = (this.prefix = prefixFor(file));
    const spec = moduleSpecOf(plan, { prefix, name: nameOf(file, program), loops: plan.loops }, options);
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
