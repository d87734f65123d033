// The ways in which the realistic app is built and started.
import { join } from 'node:path';
import { build } from 'esbuild';
import { sinter } from 'sinter-di/plugin';
import type { Variables } from '../child-environment.js';
import { runNode, SINTER } from '../node.js';
import type { Entrant } from '../scenario.js';
import type { Framework } from './frameworks.js';
import { createProject, type Project } from './project.js';
import { runServer } from './server.js';

/** pdfkit reads its fonts from its own directory. NestJS loads the others only if they are installed. */
const NOT_BUNDLED = [
  '@nestjs/microservices',
  '@nestjs/websockets',
  'class-transformer',
  'class-validator',
  'pdfkit',
];

export function realAppEntrants(framework: Framework, isTiny: boolean): Entrant[] {
  let project: Project | undefined;
  let bundling: Promise<string> | undefined;
  const bundleOnce = (app: Project): Promise<string> => (bundling ??= bundle(app));

  const entrant = (name: string, make: (app: Project) => string | Promise<string>): Entrant => ({
    name,
    seconds: isTiny ? 0.5 : 1.5,
    async prepare() {
      const app = (project ??= createProject(framework, isTiny));
      const script = await make(app);
      const isCached = name.endsWith('-cached');
      const env: Variables = isCached
        ? { NODE_COMPILE_CACHE: join(app.directory, 'node_modules/.cache', name) }
        : {};
      if (isCached) await runServer(app, script, env);
      return () => runServer(app, script, env);
    },
  });
  let isPlanned = framework === 'nestjs';
  const compiled = async (app: Project): Promise<string> => {
    // An unbuilt container uses a stored plan from its third boot on.
    if (!isPlanned) for (let count = 0; count < 2; count++) await runServer(app, 'dist/main.js');
    isPlanned = true;
    return 'dist/main.js';
  };
  const built = (name: string, ...flags: string[]): Entrant =>
    entrant(name, ({ directory, node }) => {
      // NestJS needs the decorator metadata that tsc emits.
      const entry = framework === 'nestjs' ? 'dist/main.js' : 'src/main.ts';
      runNode(directory, [SINTER, 'build', entry, '--out', `build/${name}`, ...flags], {}, node);
      return `build/${name}/main.js`;
    });

  return [
    entrant('tsc', compiled),
    entrant('tsc-cached', compiled),
    entrant('esbuild', bundleOnce),
    entrant('esbuild-cached', bundleOnce),
    built('sinter-build'),
    built('sinter-defer', '--defer'),
    built('sinter-defer-warm-up', '--defer', '--warm-up'),
  ];
}

async function bundle({ directory, framework }: Project): Promise<string> {
  const outfile = 'bundle/main.js';
  await build({
    absWorkingDir: directory,
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    logLevel: 'error',
    external: NOT_BUNDLED,
    // CommonJS packages require Node's own modules.
    banner: {
      js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
    },
    ...(framework === 'nestjs'
      ? { entryPoints: ['dist/main.js'] }
      : { entryPoints: ['src/main.ts'], plugins: [sinter.esbuild({ root: directory })] }),
  });
  return outfile;
}
