import path from 'node:path';
import { useOwnTypeScript } from '../../transformer/hosts/own-typescript.js';
import { readConfig } from '../../transformer/hosts/tsconfig.js';
import { ts, type TS } from '../../transformer/typescript.js';
import { existingConfigFileAt } from '../config-file.js';
import { UserError } from '../user-error.js';
import { createDrySystem } from './dry-system.js';
import { createBuilder, createProgram } from './programs.js';
import { reportersFor } from './reporters.js';

export type Goal = 'emit' | 'check';

/** Options that only a build of project references knows. */
const SOLUTION_FLAGS = new Set('-b --build -f --force -v --verbose --clean --dry --stopBuildOnErrors'.split(' '));

/** Options with which tsc does something other than compile. */
const OTHER_TASKS = ['init', 'showConfig', 'all'];

export function build(args: readonly string[], goal: Goal): void {
  useOwnTypeScript();
  const system = goal === 'check' ? createDrySystem() : ts.sys;
  const given = ts.parseCommandLine(args.filter((arg) => !SOLUTION_FLAGS.has(arg)));
  if (refused(given.errors)) return;
  const task = OTHER_TASKS.find((name) => given.options[name]);
  if (task) throw new UserError(`This command only compiles. Run "tsc --${task}" instead.`);

  if (args.some((arg) => SOLUTION_FLAGS.has(arg))) {
    buildSolution(args, given.fileNames.length ? undefined : configFileOf(given), system);
    return;
  }
  const options = { ...withAbsolutePaths(given.options), ...(goal === 'check' && { noEmit: true }) };
  if (given.fileNames.length) {
    if (given.options.project) throw new UserError('Give either --project or source files, not both.');
    buildProject({ ...given, options }, options, system);
    return;
  }
  const configFile = configFileOf(given);
  const config = readConfig(configFile, options);
  if (config.projectReferences?.length) buildSolution(args, configFile, system);
  else buildProject({ ...config, watchOptions: given.watchOptions }, options, system);
}

function refused(errors: readonly TS.Diagnostic[]): boolean {
  errors.forEach(reportersFor({ pretty: false }).diagnostic);
  if (errors.length) process.exitCode = ts.ExitStatus.DiagnosticsPresent_OutputsSkipped;
  return errors.length > 0;
}

function configFileOf({ options }: TS.ParsedCommandLine): string {
  if (options.project !== undefined) return existingConfigFileAt(options.project);
  const found = ts.findConfigFile(process.cwd(), ts.sys.fileExists);
  if (!found) throw new UserError('There is no tsconfig.json in this folder or above it. "tsomp init" writes one.');
  return found;
}

/** A path on the command line is relative to the current folder, not to the config file. */
function withAbsolutePaths(options: TS.CompilerOptions): TS.CompilerOptions {
  const { convertToOptionsWithAbsolutePaths } = ts as unknown as {
    convertToOptionsWithAbsolutePaths(
      options: TS.CompilerOptions,
      resolve: (file: string) => string,
    ): TS.CompilerOptions;
  };
  return convertToOptionsWithAbsolutePaths(options, (file) => path.resolve(file).replaceAll(path.sep, '/'));
}

function buildProject(config: TS.ParsedCommandLine, overrides: TS.CompilerOptions, system: TS.System): void {
  const { options, fileNames: rootNames, watchOptions } = config;
  const { diagnostic, watchStatus, finish } = reportersFor(options);
  if (options.watch) {
    const rest = [system, createBuilder, diagnostic, watchStatus] as const;
    const { configFilePath: configFile } = options;
    if (typeof configFile === 'string') {
      ts.createWatchProgram(ts.createWatchCompilerHost(configFile, overrides, ...rest, watchOptions));
    } else {
      ts.createWatchProgram(ts.createWatchCompilerHost(rootNames, options, ...rest, undefined, watchOptions));
    }
    return;
  }
  const settings = { rootNames, options, configFileParsingDiagnostics: ts.getConfigFileParsingDiagnostics(config) };
  const program =
    options.incremental || options.composite
      ? ts.createIncrementalProgram({
          ...settings,
          host: ts.createIncrementalCompilerHost(options, system),
          createProgram: createBuilder,
        })
      : createProgram({ ...settings, host: ts.createCompilerHost(options) });
  process.exitCode = finish(program);
}

/** Like `tsc -b`. Without `configFile`, the arguments name the projects. */
function buildSolution(args: readonly string[], configFile: string | undefined, system: TS.System): void {
  const isProject = (arg: string | undefined): boolean => arg === '-p' || arg === '--project';
  const flags = args.filter(
    (arg, i) => !isProject(arg) && !isProject(args[i - 1]) && arg !== '-b' && arg !== '--build',
  );
  const { buildOptions, watchOptions, projects, errors } = ts.parseBuildCommand(flags);
  if (refused(errors)) return;

  const roots = configFile ? [configFile] : projects;
  const { diagnostic, buildStatus, watchStatus, summary } = reportersFor(buildOptions);
  if (buildOptions.watch) {
    const host = ts.createSolutionBuilderWithWatchHost(system, createBuilder, diagnostic, buildStatus, watchStatus);
    ts.createSolutionBuilderWithWatch(host, roots, buildOptions, watchOptions).build();
    return;
  }
  const host = ts.createSolutionBuilderHost(system, createBuilder, diagnostic, buildStatus, summary);
  const builder = ts.createSolutionBuilder(host, roots, buildOptions);
  process.exitCode = buildOptions.clean ? builder.clean() : builder.build();
}
