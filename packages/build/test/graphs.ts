// Random graphs of modules that print how they are run: both formats, cycles, re-exports and top-level await.
import fc from 'fast-check';

const SIZE = 7;
const edge = fc.record({
  to: fc.nat(SIZE - 1),
  form: fc.constantFrom('named', 'named', 'namespace', 'default', 'effect', 'star', 'reexport', 'nested'),
});
const module = fc.record({
  // "mts" and "cts" are compiled from import and export. "cjs" is written by hand.
  kind: fc.constantFrom('mts', 'mts', 'mts', 'mts', 'cts', 'cts', 'cjs'),
  edges: fc.array(edge, { maxLength: 4 }),
  awaits: fc.constantFrom(
    '',
    '',
    '',
    '',
    'await 0;',
    'await 0; await 0; await 0;',
    'await new Promise(setImmediate);',
  ),
  throws: fc.nat(29).map((number) => number === 7),
});

export const graphs = fc.array(module, { minLength: SIZE, maxLength: SIZE });

const specifierOf = (graph, index) => `./m${index}.${graph[index].kind.replace('ts', 'js')}`;

/** Node refuses to `require` an ES module that awaits or is in a cycle with its caller, so CommonJS asks only for leaves. */
function edgesOf(graph, index) {
  const isLeaf = ({ kind, edges, awaits, throws }) =>
    kind !== 'mts' || (edges.length === 0 && !awaits && !throws);
  const seen = new Set();
  return graph[index].edges.filter(
    ({ to }) => (graph[index].kind === 'mts' || isLeaf(graph[to])) && seen.size < seen.add(to).size,
  );
}

function sourceOf(graph, index) {
  const { kind, awaits, throws } = graph[index];
  const imports: string[] = [];
  const reads: string[] = [];
  for (const { to, form } of edgesOf(graph, index)) {
    const from = JSON.stringify(specifierOf(graph, to));
    const whole = [`n${to}.value${to}`, `n${to}.declared${to}()`, `n${to}.count${to}`, `n${to}.shared`];
    if (kind === 'cjs') {
      imports.push(`const n${to} = require(${from});`);
      reads.push(...whole);
    } else if (form === 'named') {
      imports.push(
        `import { value${to} as v${to}, declared${to} as d${to}, count${to} as c${to} } from ${from};`,
      );
      reads.push(`v${to}`, `d${to}()`, `({ c${to} }).c${to}`);
    } else if (form === 'namespace') {
      imports.push(`import * as n${to} from ${from};`);
      reads.push(...whole);
    } else if (form === 'default') {
      imports.push(`import e${to} from ${from};`);
      reads.push(`typeof e${to} === 'function' ? e${to}() : typeof e${to}`);
    } else if (form === 'star') imports.push(`export * from ${from};`);
    else if (form === 'reexport') imports.push(`export { count${to} as passed${to} } from ${from};`);
    else if (form === 'nested') imports.push(`export * as nested${to} from ${from};`);
    else imports.push(`import ${from};`);
  }
  const look = `see(${index}, [${reads.map((each) => `() => ${each}`).join(', ')}]);`;
  const exports =
    kind === 'cjs'
      ? `exports.value${index} = 'value'; exports.count${index} = 0; exports.declared${index} = () => ++exports.count${index};`
      : `export const value${index} = 'value'; export let count${index} = 0; ${index % 3 === 0 ? `export const shared = ${index};` : ''}
        export function declared${index}() { return ++count${index}; }
        export default function () { return 'default ${index}'; }`;
  // Node does not remember the failure of a CommonJS module in the same way in all its versions.
  const failure = throws && kind === 'mts' ? `if (see) throw new RangeError('m${index}');` : '';
  return [
    ...imports,
    look,
    kind === 'mts' ? awaits : '',
    failure,
    exports,
    look,
    `later.push(() => { ${look} });`,
  ].join('\n');
}

const DRIVER = `
  const attempt = (read) => { try { return String(read()); } catch (error) { return error.name; } };
  globalThis.see = (module, reads) => console.log(module, reads.map(attempt).join());
  async function run(name, ...loads) {
    console.log(name);
    globalThis.later = [];
    for (const load of loads) {
      const found = await load().catch((error) => console.log('failed', error.name, error.message));
      for (let turns = 0; turns < 10; turns++) await new Promise(setImmediate);
      const names = Object.keys(found ?? {});
      console.log(names.map((key) => key + ':' + attempt(() => (typeof found[key] === 'number' ? found[key] : typeof found[key]))).join());
    }
    for (const look of later) look();
  }`;

/** One project that runs each graph in turn, from its first module and then from two others. */
export function projectOf(all) {
  const files = all.flatMap((graph, number) =>
    graph.map(({ kind }, index) => [`g${number}/m${index}.${kind}`, sourceOf(graph, index)]),
  );
  const runs = all.map((graph, number) => {
    const loads = [0, 3, 6].map(
      (index) => `() => import('./g${number}/${specifierOf(graph, index).slice(2)}')`,
    );
    return `await run('graph ${number}', ${loads.join(', ')});`;
  });
  return { ...Object.fromEntries(files), 'main.ts': `${DRIVER}\n${runs.join('\n')}\nexport {};` };
}
