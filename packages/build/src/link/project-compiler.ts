// The project's own TypeScript, for the few sources whose output depends on types. It is run as a command, since
// that is all that its versions have in common.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, parse } from 'node:path';
import type { CodeResolver } from '#discovery';
import { outputName } from '../code/file-kinds.js';
import type { CompileJob } from '../compile/compiler.js';

export type Emitted = NonNullable<CompileJob['emitted']>;

/** These override what the tsconfig says of where and whether to write. An enum must stay for the files that import it. */
const FLAGS = [
  ['--noEmit', '--noEmitOnError', '--emitDeclarationOnly', '--inlineSourceMap', '--importHelpers'].flatMap(
    (flag) => [flag, 'false'],
  ),
  ['--composite', '--declaration', '--declarationMap', '--incremental'].flatMap((flag) => [flag, 'false']),
  ['--sourceMap', '--preserveConstEnums', '--target', 'es2022'],
].flat();

export class ProjectCompiler {
  readonly #resolver: CodeResolver;
  /** For each tsconfig that has been compiled, where its output is. */
  readonly #outputs = new Map<string, string | undefined>();

  constructor(resolver: CodeResolver) {
    this.#resolver = resolver;
  }

  /** Undefined if the project has no TypeScript, or that has written nothing for the source. */
  emit(path: string): Emitted | undefined {
    const { configFile } = this.#resolver.tsconfigOf(path);
    if (!this.#outputs.has(configFile)) this.#outputs.set(configFile, this.#run(configFile, path));
    const directory = this.#outputs.get(configFile);
    const file = directory && join(directory, outputName(path.slice(parse(path).root.length)));
    if (!file || !existsSync(file) || !existsSync(`${file}.map`)) return undefined;
    const { mappings } = JSON.parse(readFileSync(`${file}.map`, 'utf8')) as Emitted;
    return { code: readFileSync(file, 'utf8').replace(/^\ufeff/, ''), mappings };
  }

  /** Removes what TypeScript has written. */
  close(): void {
    for (const directory of this.#outputs.values())
      if (directory) rmSync(directory, { recursive: true, force: true });
    this.#outputs.clear();
  }

  #run(configFile: string, source: string): string | undefined {
    const typescript = this.#resolver.findPackage(dirname(configFile), 'typescript');
    const command = (typescript?.manifest.bin as { tsc?: string } | undefined)?.tsc;
    if (!typescript || command === undefined || !existsSync(configFile)) return undefined;
    const [major = 0, minor = 0] = String(typescript.manifest.version).split('.').map(Number);
    const directory = mkdtempSync(join(tmpdir(), 'sinter-tsc-'));
    const { definesFields } = this.#resolver.dialectOf(source);
    const args = [
      ['-p', configFile, '--outDir', directory, '--rootDir', parse(source).root, ...FLAGS],
      ['--useDefineForClassFields', String(definesFields)],
      major > 5 || (major === 5 && minor >= 6) ? ['--noCheck'] : [],
    ];
    // It writes its output in spite of type errors, which are not the build's to report.
    spawnSync(process.execPath, [join(typescript.directory, command), ...args.flat()], {
      stdio: 'ignore',
      env: { ...process.env, NODE_OPTIONS: '' },
    });
    return directory;
  }
}
