// Programs whose output shows how their modules were run. Each is compared with what tsc and Node make of it.

const BEAN = `import { Singleton } from 'sinter-di'; @Singleton export class Unused {}`;

export const ES_MODULES = {
  'bean.ts': BEAN,
  'main.ts': `#!/usr/bin/env node
    import './first.js';
    import anonymous, { count, bump, late, Colour, Space, type Shape } from './state.js';
    import * as barrel from './barrel.js';
    import { ping } from './ping.js';
    import { slow } from './slow.js';
    import './after-slow.js';
    import data from './data.json' with { type: 'json' };
    import old, { named } from 'old';
    import { flavour, awaited } from 'dual';
    import { createRequire } from 'node:module';
    import { createRequire as make } from 'node:module';
    import * as lazy from 'lazy';
    import { basename } from 'node:path';
    const require = createRequire(import.meta.url);
    console.log('main', typeof module, typeof exports, this, basename(import.meta.filename).split('.')[0]);
    console.log(count, bump(), count, barrel.count, barrel.renamed, late, anonymous.name, Colour.Red, Space.size);
    console.log(Object.keys(barrel), String(barrel[Symbol.toStringTag]), barrel.inner.bump === bump, barrel.own);
    console.log(ping(3), slow, data, old.default, named, old.parent, flavour, awaited, require('dual').flavour);
    const loading = import('./later.js');
    console.log('asked');
    console.log((await loading).default, (await import('./later.js')) === (await loading));
    for (let tries = 0; tries < 2; tries++) await import('./broken.js').catch((error) => console.log(error.message));
    console.log(make(import.meta.url)('old/package.json').version, (await new Function('name', 'return import(name)')('dual')).flavour, (await eval("import('dual')")).flavour);
    console.log(Object.keys(lazy).includes('cloud'), lazy.ready, (await import('chosen')).default, require('./named.js'));
    console.log(process.argv.slice(2), '\u2028é😀'.length);
    { using resource = { [Symbol.dispose]() { console.log('disposed'); } }; }`,
  'named.ts': `const text = 'for require'; export { text as 'module.exports' };`,
  '../node_modules/lazy/package.json': '{ "name": "lazy" }',
  '../node_modules/lazy/index.js': `exports.ready = true; Object.defineProperty(exports, 'cl' + 'oud', { enumerable: true, get() { throw new Error('no driver'); } });`,
  '../node_modules/chosen/package.json':
    '{ "name": "chosen", "exports": { "development": "./a.js", "default": "./b.js" } }',
  '../node_modules/chosen/a.js': `module.exports = 'development';`,
  '../node_modules/chosen/b.js': `module.exports = 'production';`,
  'first.ts': `console.log('first')`,
  'state.ts': `export let count = 0, late;
    export interface Shape {}
    export enum Colour { Red = 'red' }
    export namespace Space { export const size = 3; }
    export function bump() { for (count of [count + 1]); [late] = ['set']; ((count) => count++)(7); return count++; }
    export default class {}`,
  'barrel.ts': `export * from './state.js'; export * as inner from './state.js'; export { count as renamed } from './state.js';
    export { Shape } from './state.js'; export const own = 1, late = 'own';`,
  'ping.ts': `import { pong, early } from './pong.js';
    export function ping(n) { return n ? pong(n - 1) : 'ping'; }
    export class Ball {}
    console.log('ping', early());`,
  'pong.ts': `import { ping, Ball } from './ping.js';
    export const pong = (n) => (n ? ping(n - 1) : 'pong'), early = () => Ball.name;
    console.log('pong', ping(2));`,
  'slow.ts': `console.log('slow begins'); export const slow = await new Promise((resolve) => setTimeout(resolve, 5, 'slow')); console.log('slow ends');`,
  'after-slow.ts': `console.log('after slow');`,
  'later.ts': `import { slow } from './slow.js'; console.log('later', slow); export default 6 * 7`,
  'broken.ts': `console.log('broken runs'); throw new Error('broken'); export {};`,
  'data.json': '{ "__proto__": 1, "text": "</script> ${x}" }',
  '../node_modules/old/package.json': '{ "name": "old", "version": "1.0.0" }',
  '../node_modules/old/index.js': `Object.defineProperty(exports, '__esModule', { value: true });
    exports.default = 'inner'; exports.named = require('./part').word; sloppy = 1; exports.parent = require.main === module;
    try { require('absent'); } catch (error) { console.log(error.code); }
    return;
    //# sourceMappingURL=index.js.map`,
  '../node_modules/old/part.js': `this.word = 'named ' + typeof require('./index').default;`,
  '../node_modules/dual/package.json':
    '{ "name": "dual", "version": "2.0.0", "exports": { "import": "./a.mjs", "require": "./a.cjs" } }',
  '../node_modules/dual/a.mjs': `var a=await"waited",b="import";function c(b){return b="shadow"}c();export{b as flavour,a as awaited}`,
  '../node_modules/dual/a.cjs': `exports.flavour = 'require';`,
};

export const COMMONJS = {
  '../package.json': '{ "name": "app" }',
  'bean.ts': BEAN,
  'main.ts': `import 'reflect-metadata';
    process.env.SET_BETWEEN = 'yes';
    import { seen } from '@/env';
    import callable from 'callable';
    import assigned = require('./assigned');
    import { Entity, Owner } from './model';
    console.log(seen, callable(), assigned(), require.main === module, require('node:path').basename(__filename).split('.')[0]);
    const types = (...where) => [Reflect.getMetadata(...where)].flat().map((type) => type?.name);
    console.log(types('design:paramtypes', Entity), ['state', 'level', 'clock', 'handler'].map((key) => types('design:type', Entity.prototype, key)));
    console.log(Object.keys(new Entity(new Owner())), new Owner().make().constructor.name);
    import('./late').then(({ default: late }) => console.log(late)).then(() => import('./live'));`,
  'live.ts': `import module from 'node:module'; import { connection, open, Invalid } from 'store';
    open(); void import('store').then((store) => console.log(connection, store.Invalid === Invalid, module.isBuiltin('fs')));`,
  '../node_modules/store/package.json':
    '{ "name": "store", "exports": { "import": "./a.mjs", "require": "./a.js" } }',
  '../node_modules/store/a.mjs': 'export class Invalid {}',
  '../node_modules/store/a.js': `exports.Invalid = class {}; exports.open = () => { exports.connection = 'open'; };`,
  'env.ts': `export const seen = process.env.SET_BETWEEN;`,
  'assigned.ts': `export = () => 'assigned';`,
  'late.ts': `export default 'late';`,
  'clock.ts': `console.log('only a type is imported from here'); export interface Clock {} export class SystemClock {}`,
  'enums.ts': `export enum State { On = 'on' } export enum Level { Low }`,
  'model/index.ts': `export * from './entity'; export * from './owner';`,
  'model/owner.ts': `import { Entity } from './entity'; export class Owner { make() { return new Entity(this); } }`,
  'model/entity.ts': `import { Clock } from '../clock'; import { Level, State } from '../enums'; import { Handler } from 'types-only';
    import { Owner } from './owner';
    const Mark = (...args: any[]): any => {};
    @Mark export class Entity {
      @Mark state: State; @Mark level: Level = Level.Low; @Mark clock: Clock; @Mark handler: Handler;
      constructor(readonly owner: Owner) {}
    }`,
  '../node_modules/callable/index.js': `module.exports = () => 'called';`,
  '../node_modules/callable/package.json': '{ "name": "callable" }',
  '../node_modules/@types/types-only/index.d.ts': 'export interface Handler {}',
};

export const COMMONJS_OPTIONS = {
  module: 'commonjs',
  target: 'es2021',
  emitDecoratorMetadata: true,
  strict: false,
  paths: { '@/*': ['./src/*'] },
};
