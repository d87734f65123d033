import { join, relative, resolve } from 'node:path';
import { count } from '#boot';
import type { Command } from '../command.js';
import { entryPath, realPath } from '../entry.js';
import { ENVIRONMENT_OPTIONS } from '../environment.js';
import { loadBuild } from '../load-build.js';
import { listCostliest } from '../package-loads.js';
import { listWarnings } from '../problems.js';
import { endProgress, progress } from '../terminal.js';

export const buildCommand: Command = {
  name: 'build',
  operands: ['entry'],
  runsEntry: true,
  summary: 'Builds the app into a directory that Node can run, with its plan and code caches.',
  options: {
    out: { value: 'dir', summary: "The directory to write. Default: the project's build." },
    external: {
      value: 'package',
      summary: 'Leaves a package in node_modules. A * stands for any text. It may be repeated.',
      repeats: true,
    },
    entry: {
      value: 'file',
      summary: 'A further entry point, such as a seed script. It may be repeated.',
      repeats: true,
    },
    defer: { summary: 'Evaluates each imported package at its first use, and reads its code only then.' },
    'node-flag': {
      value: 'flag',
      summary:
        'A flag that Node will run the app with, as in --node-flag=--max-old-space-size=512. It may be repeated.',
      repeats: true,
    },
    'keep-all': { summary: 'Keeps every class, for an app that passes extensions to createContainer().' },
    'warm-up': {
      summary: 'Starts the built app once, with the arguments after --, to cache the code that it runs.',
    },
    ...ENVIRONMENT_OPTIONS,
  },
  async run({ root, operands, options, lists, rest }) {
    const startedAt = performance.now();
    const out = realPath(options.out === undefined ? join(root, 'build') : resolve(String(options.out)));
    const entries = [...new Set([...operands, ...(lists.entry ?? [])].map(entryPath))];
    const built = await loadBuild()
      .build({
        root,
        entries,
        out,
        external: lists.external ?? [],
        keepAll: options['keep-all'] === true,
        warmUp: options['warm-up'] ? rest : undefined,
        defer: options.defer === true,
        nodeFlags: lists['node-flag'],
        progress,
      })
      .finally(endProgress);
    const external = Object.keys(built.external);
    const seconds = ((performance.now() - startedAt) / 1000).toFixed(1);
    const summary = [
      `Built ${count(built.modules, 'module')} in ${count(built.chunks, 'chunk')}, in ${seconds} s.`,
      ...(built.planned || !built.container
        ? []
        : [
            'No plan is stored, so each boot makes its own. See "provided", bootstrap.storePlan, and extensions without buildTime.',
          ]),
      ...(external.length > 0
        ? [`To be installed where it runs, as its package.json says: ${external.join(', ')}.`]
        : []),
      ...(built.traced.length > 0
        ? [`Left external, so that the tracer can patch them: ${built.traced.join(', ')}.`]
        : []),
      ...(built.copied.length > 0
        ? [`Copied from outside the code's directory: ${built.copied.join(', ')}.`]
        : []),
      ...listCostliest(built.start),
      `Run it with: node ${relative('.', built.entries[0]!)}`,
    ];
    return {
      data: { ...built, out },
      text: [...listWarnings(built.warnings, root, true), summary.join('\n')].join('\n\n'),
    };
  },
};
