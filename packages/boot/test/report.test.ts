import { expect, test } from 'vitest';
import { failure, matching, problems, project } from '../../../tools/fixture/index.js';

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

test('the report has a summary, and one entry for each cause', async () => {
  const error = await failure(
    project(`export interface Mailer {}
@Dependent export class Odd {
  @Inject
  @Named(
    'a)')
  size!: number;
}
${times(7, (n) => `@Dependent export class S${n} { constructor(mailer: Mailer) {} }`)}`).boot(),
  );
  expect(error.problems).toHaveLength(8);
  expect(error.message).toBe(`Sinter found 8 problems in 8 beans.
  unsatisfied-dependency  2 causes in 8 places

1) [unsatisfied-dependency] No bean is a Mailer.

   src/app.ts:8:42
   8 | @Dependent export class S0 { constructor(mailer: Mailer) {} }

   Needed by: S0(mailer)
   Give a scope to a class that is or implements Mailer, or write a producer for it.

   In 7 places. The others:
     src/app.ts:9:42  S1(mailer)
     src/app.ts:10:42  S2(mailer)
     src/app.ts:11:42  S3(mailer)
     src/app.ts:12:42  S4(mailer)
     and 2 more

2) [unsatisfied-dependency] No bean is a number with @Named("a)").

   src/app.ts:3:3
   3 |   @Inject
   4 |   @Named(
   5 |     'a)')
   6 |   size!: number;

   Needed by: Odd.size
   Write a producer for it, usually with a qualifier such as @Named.`);
});

test('the text is capped, shows each code, and says where the rest is', async () => {
  const error = await failure(
    project(`${times(50, (n) => `export interface I${n} {} @Dependent export class S${n} { @Inject i!: I${n}; }`)}
    @Dependent @Singleton export class Last {}`).boot(),
  );
  expect([error.problems.length, error.message.match(/^\d+\) /gm).length]).toEqual([51, 20]);
  expect(error.message).toMatch(
    /20\) \[conflicting-scopes\][^]*holds these and 31 more. "sinter check --all"/,
  );
});

test("it names a library's package, an inherited scope and a test folder", async () => {
  expect(
    await problems({
      'app.ts': `import type { Server } from 'node:http'; import type Missing from 'node:fs';
      @Singleton export abstract class Dialog {}
      export class Question extends Dialog { constructor(text: string, size: 1 | 2) { super(); } }
      export interface Clock {} @Singleton export class Real implements Clock {}
      @Singleton export class User { constructor(clock: Clock, server: Server, missing: Missing) {} }`,
      'test-support/clock.ts': `import type { Clock } from '../app.js'; @Singleton export class Frozen implements Clock {}`,
    }),
  ).toEqual(
    matching(
      /No bean is a string[^]*Question is a bean only because it inherits the scope of Dialog/,
      /unsupported-type[^]*inherits the scope of Dialog/,
      /Frozen is in a test folder. To leave that out, add "src\/test-support\/\*\*"/,
      /No bean is a Server of http\./,
      /No bean is a default export of fs\./,
    ),
  );
});
