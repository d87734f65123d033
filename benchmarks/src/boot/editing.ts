import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { beanModule, expectedAnswer, flavours } from 'tools/generator';
import { childEnvironment } from '../child-environment.js';
import { SINTER } from '../node.js';
import type { Entrant } from '../scenario.js';

/** From saving a bean's source to the next answer. Each run has a `sinter dev` of its own, which has answered twice before. */
export function editUnderDev(name: string, beans: number, edit: (text: string) => string): Entrant {
  return {
    name,
    seconds: 1 + beans / 1200,
    prepare(workshop) {
      const { app, directory } = workshop.app({ ...flavours.sinter, name: 'sinter-dev' }, { beans });
      const expected = expectedAnswer(app, flavours.sinter, 'few');
      const path = join(directory, `src/${beanModule(app.questions.few[0]!)}.ts`);
      return async () => {
        const child = spawn(process.execPath, [SINTER, 'dev', 'src/main.ts', '--', 'few'], {
          cwd: directory,
          env: childEnvironment(),
          timeout: 120_000,
        });
        const closed = once(child, 'close');
        const printed = (stream: NodeJS.ReadableStream, word: string): Promise<string> =>
          new Promise((resolve, reject) => {
            stream.on('data', (chunk: Buffer) => chunk.includes(word) && resolve(chunk.toString()));
            void closed.then(() => reject(new Error(`sinter dev ended before it printed "${word}".`)));
          });
        try {
          await printed(child.stderr, 'Waiting');
          let ms = NaN;
          for (let edits = 0; edits < 2; edits++) {
            const [answered, ended] = [printed(child.stdout, 'checksum'), printed(child.stderr, 'Waiting')];
            const start = performance.now();
            writeFileSync(path, edit(readFileSync(path, 'utf8')));
            const answer = await Promise.race([answered, ended]);
            ms = performance.now() - start;
            if (!isDeepStrictEqual(JSON.parse(answer.split('\n')[0]!), expected))
              throw new Error(`${name} did other work: ${answer}`);
            await ended;
          }
          return { metrics: { ms } };
        } finally {
          child.kill();
          await closed;
        }
      };
    },
  };
}
