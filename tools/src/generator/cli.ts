import { existsSync, readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { writeProject } from '../project.js';
import { expectedAnswer, flavours, planApp, renderApp } from './index.js';

const USAGE = `Usage: npm run generate -- <new directory> [options]

  --flavour <name>      ${Object.keys(flavours).join(', ')} (sinter)
  --beans <count>       used and unused together (500)
  --unused <share>      beans that nothing reaches, from 0 to below 1 (0)
  --interfaces <share>  beans wired by interface (0.5)
  --seed <number>       (1)

An app under benchmarks/.work/ finds its container without an install.`;

function generate(): void {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      flavour: { type: 'string', default: 'sinter' },
      beans: { type: 'string', default: '500' },
      unused: { type: 'string', default: '0' },
      interfaces: { type: 'string', default: '0.5' },
      seed: { type: 'string', default: '1' },
      help: { type: 'boolean' },
    },
  });
  if (values.help) return console.log(USAGE);

  const [directory] = positionals;
  if (directory === undefined || positionals.length > 1) throw new Error('Name one directory.');
  if (existsSync(directory) && readdirSync(directory).length > 0)
    throw new Error(`${directory} is not empty.`);
  const flavour = Object.values(flavours).find(({ name }) => name === values.flavour);
  if (!flavour) throw new Error(`There is no flavour "${values.flavour}".`);

  const app = planApp({
    beans: Number(values.beans),
    unused: Number(values.unused),
    interfaces: Number(values.interfaces),
    seed: Number(values.seed),
  });
  writeProject(directory, renderApp(app, flavour));
  console.log(`Wrote ${values.beans} beans for ${flavour.name}. Compile them with: npx tsc -p ${directory}`);
  for (const question of ['all', 'few'] as const) {
    const answer = JSON.stringify(expectedAnswer(app, flavour, question));
    console.log(`node ${directory}/dist/main.js ${question}  should print  ${answer}`);
  }
}

try {
  generate();
} catch (error) {
  console.error(`${error instanceof Error ? error.message : String(error)}\n\n${USAGE}`);
  process.exitCode = 1;
}
