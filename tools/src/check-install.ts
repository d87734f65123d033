// Installs `sinter-di` from a tarball and from git, and boots a small app from each. Worker threads are
// forced on: their entry file is found by path, so it is what packaging breaks most quietly.
import assert from 'node:assert/strict';
import type { Report } from 'sinter-di';
import { runCommand } from './command.js';
import { gitUrl, installProject, packTarball } from './installed-project.js';
import { compileProject } from './project.js';

const APP = {
  // Without `skipLibCheck`, so that a declaration file that did not ship is an error.
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      target: 'es2023',
      module: 'nodenext',
      types: ['node'],
      strict: true,
      rootDir: 'src',
      outDir: 'dist',
    },
    include: ['src'],
  }),
  'src/greeting.ts': `
    export interface Greeting { to(name: string): string }
    export class Greeted { constructor(readonly text: string) {} }`,
  'src/english.ts': `
    import { ApplicationScoped } from 'sinter-di';
    import type { Greeting } from './greeting.js';

    @ApplicationScoped
    export class English implements Greeting {
      to(name: string): string { return 'Hello, ' + name; }
    }`,
  'src/host.ts': `
    import { ApplicationScoped, Observes, type Event } from 'sinter-di';
    import { Greeted, type Greeting } from './greeting.js';

    @ApplicationScoped
    export class Host {
      readonly heard: string[] = [];
      constructor(private greeting: Greeting, private greeted: Event<Greeted>) {}
      welcome(name: string): void { this.greeted.fire(new Greeted(this.greeting.to(name))); }
      @Observes listen(event: Greeted): void { this.heard.push(event.text); }
    }`,
  'src/main.ts': `
    import { createContainer } from 'sinter-di';
    import { Host } from './host.js';

    const container = await createContainer({
      root: import.meta.url,
      executor: { threadPoolType: 'FIXED', threadPoolSize: 2 },
    });
    const host = container.get(Host);
    host.welcome('Ada');
    console.log(JSON.stringify({ heard: host.heard, report: container.report() }));
    await container.close();`,
};

function check(source: string, specifier: string): void {
  console.log(`Installing from ${source}`);
  using project = installProject([specifier, '@types/node@20'], APP);
  compileProject(project.path);
  const output = runCommand(project.path, process.execPath, ['dist/main.js']);
  const { heard, report } = JSON.parse(output) as { heard: string[]; report: Report };

  assert.deepEqual(heard, ['Hello, Ada']);
  // A pool that cannot start does not fail a boot, so only the report can tell.
  const { type, threads, scanTasks, preloadTasks } = report.pool;
  const ran = type === 'FIXED' && threads > 0 && scanTasks > 0 && preloadTasks > 0;
  assert.ok(ran, `Worker threads did not do their share: ${JSON.stringify(report.pool)}`);
  console.log(`  booted; threads: ${threads}, scan tasks: ${scanTasks}, preload tasks: ${preloadTasks}`);
}

using tarball = packTarball();
check('a tarball of the working tree', tarball.path);
check('a git URL of the last commit', gitUrl());
