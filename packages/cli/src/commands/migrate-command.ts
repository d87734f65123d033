import { realpathSync } from 'node:fs';
import { count } from '#boot';
import { formatLocation } from '#model';
import type { Command } from '../command.js';
import { paint, table, withProgress } from '../terminal.js';

export const migrateCommand: Command = {
  name: 'migrate',
  summary: 'Turns the NestJS services under a directory into beans.',
  options: {
    write: { summary: 'Changes the files. Without it, the diff is only shown.' },
    lazy: {
      summary:
        'Prepares for lazy loading: beans import each other as types, and constructors wait for first use.',
    },
  },
  async run({ root, directory, options }) {
    const [write, lazy] = [options.write === true, options.lazy === true];
    const { migrate } = await import('../migrate/migrate.js');
    const migration = await withProgress('Reading the project...', () =>
      migrate(root, realpathSync(directory), { write, lazy }),
    );
    const { converted, left, files, needsModule } = migration;
    const colour = (line: string): string =>
      line[0] === '+' ? paint('green', line) : line[0] === '-' ? paint('red', line) : line;
    const section = (heading: string, rows: string[][]): string[] =>
      rows.length > 0 ? [`${heading}\n${table(rows, '  ')}`] : [];
    const what = `${count(converted.length, 'service')} in ${count(files.length, 'file')}`;
    const text = [
      ...files.map(({ diff }) => diff.trimEnd().split('\n').map(colour).join('\n')),
      ...section(
        'What changes in time:',
        converted.flatMap(({ name, notes }) => notes.map((note) => [name, note])),
      ),
      ...section(
        'Left to Nest:',
        left.map((each) => [each.name, formatLocation(each), each.reason]),
      ),
      ...(needsModule
        ? ['Add SinterModule.forRoot(), of sinter-di/nestjs, to the imports of the root module.']
        : []),
      ...(converted.length > 0
        ? [
            'A bean without @Eager is created at its first use. A test that imports a module without the root one needs SinterModule.forRoot() too.',
          ]
        : []),
      converted.length === 0
        ? 'There is nothing to convert.'
        : write
          ? `Converted ${what}.`
          : `This would convert ${what}. Add --write to do it.`,
    ];
    return { data: { ...migration, written: write && files.length > 0 }, text: text.join('\n\n') };
  },
};
