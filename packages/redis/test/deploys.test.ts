// Sessions that one build stores, and the next one opens.
import { withContexts } from 'sinter-di/http';
import { redisSessions } from 'sinter-di/redis';
import { describe, expect, test } from 'vitest';
import { project, withCode } from '../../../tools/fixture/index.js';
import { browser, listen } from '../../http/test/app.js';
import { missing, startRedis } from './redis-server.js';

const line = (rest = '', name = 'Line') =>
  `export class ${name} { constructor(public price: number) {} ${rest} }`;
const cart = (from = 'line', name = 'Line') => `import { ${name} } from './${from}.js';
  @SessionScoped @Named export class Cart { lines = [new ${name}(5)]; show() { return this.lines.map((each) => each.constructor.name + JSON.stringify(each)).join(); } }
  @Singleton @Named export class Door { constructor(public session: HttpSession) {} }`;
const FIRST = { 'line.ts': line(), 'cart.ts': cart() };

async function deploy(client, files, options, cookie) {
  const errors = [];
  const container = await project(files).boot({
    sessionStore: redisSessions(client, options),
    onError: (error) => errors.push(error),
  });
  const handler = (req, res) =>
    res.end(
      req.url === '/logout'
        ? (container.get('Door').session.invalidate(), 'bye')
        : container.get('Cart').show(),
    );
  const user = browser(await listen(withContexts(container, handler)), cookie);
  return { user, errors, show: async () => ((await user.send('/')).ok ? user.get('/') : errors.pop()) };
}

async function upgrade(next, options, first = FIRST) {
  const { client } = await startRedis();
  const { user } = await deploy(client, first);
  await user.get('/');
  return { client, ...(await deploy(client, next, options, user.cookie)) };
}

const refused = (message) => withCode('unreadable-session', message);
const RENAMED = { 'line.ts': line('', 'Row'), 'cart.ts': cart('line', 'Row') };

describe.skipIf(missing)('after a deploy', () => {
  test.each([
    [
      'a class that has moved is found',
      { 'parts.ts': line(), 'cart.ts': cart('parts') },
      {},
      'Line{"price":5}',
    ],
    [
      'an added field gets its default',
      { ...FIRST, 'line.ts': line('count = -1; tags = []; note?: string;') },
      {},
      'Line{"price":5,"count":-1,"tags":[]}',
    ],
    [
      'one without a literal default is named',
      { ...FIRST, 'line.ts': line('since = Date.now();') },
      {},
      refused(/Line that lacks the field since/),
    ],
    [
      'a migration can supply it',
      { ...FIRST, 'line.ts': line('since = Date.now();') },
      { migrate: { Line: (old) => (old.since ??= 0) } },
      'Line{"price":5,"since":0}',
    ],
    [
      "a bean's state can be migrated",
      FIRST,
      { migrate: { Cart: (old) => (old.lines[0].price = 6) } },
      'Line{"price":6}',
    ],
    [
      'a migration that throws is named',
      FIRST,
      { migrate: { Cart: (old) => old.items.length } },
      refused(/migration of Cart threw/),
    ],
    [
      'an unrelated namesake is not taken',
      { ...RENAMED, 'chart.ts': 'export class Line { points = []; }' },
      {},
      refused(/#Line.*\n.*"renamed"/),
    ],
    ['a class can be renamed', RENAMED, { renamed: { Line: 'Row' } }, 'Row{"price":5}'],
  ])('%s', async (_, files, options, expected) =>
    expect(await (await upgrade(files, options)).show()).toEqual(expected),
  );

  test('a namesake that was there all along is not taken, even with the same fields', async () => {
    const { show } = await upgrade({ ...RENAMED, 'chart.ts': line() }, {}, { ...FIRST, 'chart.ts': line() });
    expect(await show()).toEqual(refused(/#Line/));
  });

  test.each([['{"vers'], ['{"version":2}'], [undefined]])(
    'logging out discards a session that cannot be opened: %s',
    async (text) => {
      const { client, user, show, errors } = await upgrade(RENAMED);
      const { cookie } = user;
      if (text) await client.set(`sinter:session:${cookie.split('=')[1]}`, text);
      expect([await show(), await user.get('/logout'), await client.keys('sinter:session:*')]).toEqual([
        refused(/./),
        'bye',
        [],
      ]);
      user.cookie = cookie;
      expect([await show(), errors.filter(({ code }) => code !== 'unreadable-session')]).toEqual([
        'Row{"price":5}',
        [],
      ]);
    },
  );

  test('a migration of a class that does not exist is refused', async () => {
    await expect(upgrade(FIRST, { migrate: { Lime() {} } })).rejects.toEqual(
      withCode('invalid-argument', /"migrate".*Lime/),
    );
  });
});
