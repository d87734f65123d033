// Real directory layouts, as package managers make them.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { project, REPOSITORY } from '../../../tools/fixture/index.js';

export function sinter(...args) {
  const command = join(REPOSITORY, 'packages/cli/dist/index.js');
  return spawnSync(process.execPath, [command, ...args], { encoding: 'utf8' });
}

export function index({ root }) {
  expect(sinter('index', root)).toMatchObject({ status: 0, stderr: '' });
}

export function describeAs({ root }, manifest) {
  const exports = { '.': './dist/index.js', './*': './dist/*.js' };
  writeFileSync(
    join(root, 'package.json'),
    JSON.stringify({ version: '1.0.0', type: 'module', exports, ...manifest }),
  );
}

/** A built package, with its dependencies linked as in a workspace. */
export function workspace(name, files, { uses = [], ...manifest } = {}) {
  const made = Object.assign(project(files), { name });
  describeAs(made, {
    name,
    dependencies: Object.fromEntries(uses.map((each) => [each.name, '*'])),
    ...manifest,
  });
  for (const each of uses) link(each.root, join(made.root, 'node_modules', each.name));
  return made;
}

export function link(target, path) {
  mkdirSync(dirname(path), { recursive: true });
  rmSync(path, { recursive: true, force: true });
  symlinkSync(target, path);
}

/** Copies what would be published. */
export function unpack({ root }, directory) {
  rmSync(directory, { recursive: true, force: true });
  for (const part of ['dist', 'package.json'])
    cpSync(join(root, part), join(directory, part), { recursive: true });
}

export function installLikeNpm(root, packages) {
  for (const each of packages) unpack(each, join(root, 'node_modules', each.name));
}

/** Only `direct` can be imported by the app. */
export function installLikePnpm(root, packages, direct) {
  const store = (owner, name) =>
    join(root, 'node_modules/.pnpm', `${owner.name.replace('/', '+')}@1.0.0/node_modules`, name);
  for (const each of packages) {
    unpack(each, store(each, each.name));
    for (const other of packages) if (other !== each) link(store(other, other.name), store(each, other.name));
  }
  for (const each of direct) link(store(each, each.name), join(root, 'node_modules', each.name));
}
