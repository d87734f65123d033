import { describe, expect, test, vi } from 'vitest';
import { boot, matching, problems, withCode } from '../../../tools/fixture/index.js';

describe('scope safety', () => {
  const SOURCE = `export const JobScoped = scope('JobScoped', { normal: false });
    export interface User {} export interface Locale {}
    @JobScoped export class Job {}
    @RequestScoped export class Login { @Produces user(): User { return {}; } }
    @Singleton export class Params {
      @Produces path(request: HttpRequest): string { return request.path; }
      @Produces locale(request: HttpRequest): Locale { return {}; }
    }
    @Dependent export class Helper { constructor(user: User) {} }`;

  test('a long-lived bean that would keep a short-lived value is a problem', async () => {
    expect(
      await problems(`${SOURCE}
        @Singleton export class A { constructor(job: Job) {} }
        @ApplicationScoped export class B { constructor(helper: Helper) {} }
        @SessionScoped export class C { @Inject path!: string }`),
    ).toEqual(
      matching(
        /scope-capture\] A is @Singleton.*first @JobScoped/,
        /B\(helper\) -> Helper -> Login.user -> Login\n.*Provider/,
        /C.path -> Params.path -> HttpRequest/,
      ),
    );
  });

  test('proxies, providers and short-lived holders are fine, and a doubtful case is a warning', async () => {
    const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const { container } = await boot(`${SOURCE}
      @Singleton export class A { constructor(login: Login, job: Provider<Job>, path: Provider<string>) {} }
      @RequestScoped export class B { constructor(helper: Helper, path: string) {} }
      @Singleton export class C { constructor(locale: Locale) {} }`);
    expect(container.report().warnings).toEqual([withCode('scope-capture', /C is @Singleton, and may keep/)]);
    emit.mockRestore();
  });
});
