import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { writeProject } from '../../src/project.js';
import { consumer, manifest, nodeOf, tsconfig } from './consumer.js';

const ENGLISH = `import { Singleton } from 'sinter-di'; import type { Greeter } from './desk.js';
  @Singleton export class English implements Greeter { greet() { return 'hello'; } }`;

const FRENCH = `import { Alternative, Priority, Singleton } from 'sinter-di'; import type { Greeter } from '../desk.js';
  @Singleton @Alternative @Priority(1) export class French implements Greeter { greet() { return 'bonjour'; } }`;

/** A watcher takes a moment to begin watching the files that it has been told of. */
const SETTLE = 1500;

test.each([
  ['tsx watch', ['tsx', 'watch', '--clear-screen=false', 'src/main.ts']],
  ['node 20 --watch', [nodeOf(20), '--watch', '--watch-preserve-output', '--import', 'tsx', 'src/main.ts']],
  ['node 24 --watch', [nodeOf(24), '--watch', '--watch-preserve-output', '--import', 'tsx', 'src/main.ts']],
])(
  '%s restarts for a file that was only read and for a new bean, but not for a log',
  async (_, [program, ...args]) => {
    const project = consumer({
      'package.json': manifest(),
      'tsconfig.json': tsconfig(),
      'src/english.ts': ENGLISH.replace('@Singleton ', ''),
      'src/desk.ts': `import { Singleton } from 'sinter-di'; export interface Greeter { greet(): string }
      @Singleton export class Desk { constructor(readonly greeter: Greeter) {} }`,
      'src/main.ts': `import { createContainer } from 'sinter-di'; import { Desk } from './desk.js';
      console.log('says', (await createContainer()).get(Desk).greeter.greet());`,
    });
    const watcher = project.start(program, ...args);
    await watcher.sees('unsatisfied-dependency');
    await sleep(SETTLE);
    writeProject(project.path, { 'src/english.ts': ENGLISH });
    await watcher.sees('says hello');
    await sleep(SETTLE);

    const before = watcher.output();
    mkdirSync(join(project.path, 'src/logs'));
    writeFileSync(join(project.path, 'src/schema.gql'), '');
    await sleep(SETTLE);
    expect(watcher.output()).toBe(before);
    writeProject(project.path, { 'src/languages/french.ts': FRENCH });
    await watcher.sees('says bonjour');
  },
  120_000,
);
