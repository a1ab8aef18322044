// The entry `tsomp/lsp`: a tsserver plugin that shows the compiler's findings in the editor.
import { toDiagnostic } from '../transformer/diagnostics/finding.js';
import { projectOf } from '../transformer/project.js';
import { useTypeScript, type TS } from '../transformer/typescript.js';

export default function init({ typescript }: { typescript: typeof TS }): TS.server.PluginModule {
  useTypeScript(typescript);

  function create({ languageService, project }: TS.server.PluginCreateInfo): TS.LanguageService {
    function getSemanticDiagnostics(fileName: string): TS.Diagnostic[] {
      const own = languageService.getSemanticDiagnostics(fileName);
      try {
        const program = languageService.getProgram();
        const file = program?.getSourceFile(fileName);
        if (!program || !file || file.isDeclarationFile) return own;
        // After `ts-patch install` the server's program reports tsomp's errors already.
        const others = own.filter(({ source }) => source !== 'tsomp');
        return [...others, ...projectOf(program).findingsOf(file).map(toDiagnostic)];
      } catch (error) {
        if (error instanceof typescript.OperationCanceledException) throw error;
        project.projectService.logger.info(`tsomp failed on ${fileName}: ${(error as Error).stack}`);
        return own;
      }
    }
    return { ...languageService, getSemanticDiagnostics };
  }

  return { create };
}
