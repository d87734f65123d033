// On generated hierarchies, a point gets the beans that the TypeScript checker would let it be assigned.
import { join } from 'node:path';
import fc from 'fast-check';
import ts from 'typescript6';
import { expect, test } from 'vitest';
import { boot } from '../fixture/index.js';

const ENTITIES = `export class Fruit { fruit = 1 } export class Pear extends Fruit { pear = 1 } export class Stone { stone = 1 }
  export interface Wrap<in out T> { wrap: T }`;
const CONCRETE = ['Fruit', 'Pear', 'Stone', 'string', 'Wrap<Pear>', 'Wrap<Stone>'];
const INTERFACES = 6;
const choices = fc.array(fc.nat(999), { minLength: 400, maxLength: 400 });

/** Each type has a member of its own and invariant parameters, so that the checker's structural answer is the nominal one. */
function hierarchy(numbers) {
  const pick = (options) => options[numbers.pop() % options.length];
  const parameters = Array.from({ length: INTERFACES }, () => pick([[], ['A'], ['A'], ['A', 'B']]));
  const applied = (index, options) =>
    `I${index}${parameters[index].length > 0 ? `<${parameters[index].map(() => pick(options)).join()}>` : ''}`;
  const all = parameters.map((_, index) => index);
  const declarations = parameters.map((own, index) => {
    const list = own.length > 0 ? `<${own.map((name) => `in out ${name}`).join()}>` : '';
    const above =
      index > 0 && pick([0, 1, 1])
        ? `extends ${applied(pick(all.slice(0, index)), [...own, ...own, ...own.map((name) => `Wrap<${name}>`), 'Pear'])}`
        : '';
    return `export interface I${index}${list} ${above} { m${index}: (...args: [${own.join()}]) => [${own.join()}] }`;
  });
  const beans = Array.from({ length: 8 }, (_, index) => {
    const bound = pick([undefined, undefined, 'unknown', 'Fruit', 'Pear | Stone']);
    return { name: `Bean${index}`, bound, type: applied(pick(all), bound ? ['T', 'T', 'Pear'] : CONCRETE) };
  });
  return { declarations, beans, points: Array.from({ length: 30 }, () => applied(pick(all), CONCRETE)) };
}

/** A generic bean serves a point if some argument within its bound makes it assignable. */
function askChecker(root, { declarations, beans, points }) {
  const aliases = (types) => `[${types.join()}]`;
  const candidates = [...CONCRETE, 'Wrap<Wrap<Pear>>'];
  const offers = beans.map(({ type }) => aliases(candidates.map((each) => type.replaceAll(/\bT\b/g, each))));
  const lists = [candidates, beans.map(({ bound }) => bound ?? 'unknown'), offers, points].map(aliases);
  const text = [ENTITIES, ...declarations, `type All = ${aliases(lists)};`].join('\n');
  const path = join(root, 'check.ts');
  const options = { strict: true, lib: ['lib.es5.d.ts'], types: [] };
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram([path], options, {
    ...host,
    getSourceFile: (name, ...rest) =>
      name === path
        ? ts.createSourceFile(name, text, ts.ScriptTarget.ES2022)
        : host.getSourceFile(name, ...rest),
  });
  const checker = program.getTypeChecker();
  const file = program.getSourceFile(path);
  expect(program.getSemanticDiagnostics(file).map(({ messageText }) => messageText)).toEqual([]);
  const items = (tuple) => checker.getTypeArguments(tuple);
  const [args, bounds, offered, wanted] = items(checker.getTypeAtLocation(file.statements.at(-1).type)).map(
    items,
  );
  const serves = (bean, point) =>
    items(offered[bean]).some(
      (type, index) =>
        checker.isTypeAssignableTo(args[index], bounds[bean]) && checker.isTypeAssignableTo(type, point),
    );
  return wanted.map((point) => beans.filter((_, bean) => serves(bean, point)).map(({ name }) => name));
}

test('matching agrees with the checker', async () => {
  let found = 0;
  const property = fc.asyncProperty(choices, async (numbers) => {
    const model = hierarchy([...numbers]);
    const { container, fixture } = await boot(
      [
        ENTITIES,
        ...model.declarations,
        ...model.beans.map(
          ({ name, bound, type }) =>
            `@Dependent export class ${name}${bound ? `<T extends ${bound}>` : ''} implements ${type} {}`,
        ),
        `@Singleton export class App { constructor(${model.points.map((type, index) => `public p${index}: Instance<${type}>`).join()}) {} }`,
      ].join('\n'),
    );
    const actual = Object.values(container.get('App')).map((all) =>
      [...all].map((bean) => bean.constructor.name).sort((a, b) => a.localeCompare(b)),
    );
    const labelled = (lists) => lists.map((names, index) => `${model.points[index]}: ${names.join()}`);
    expect(labelled(actual), JSON.stringify(model)).toEqual(labelled(askChecker(fixture.root, model)));
    found += actual.flat().length;
  });
  await fc.assert(property, { seed: 14, numRuns: 25, endOnFailure: true });
  expect(found).toBeGreaterThan(250);
}, 60_000);
