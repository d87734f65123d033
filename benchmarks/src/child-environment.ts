export type Variables = Readonly<Record<string, string>>;

/** For boots that are to show the cost of planning, or to be alike however often they have run. */
export const NO_STORED_PLAN: Variables = { SINTER_BOOTSTRAP_STORE_PLAN: 'false' };

/** Settings of the caller's that would change what is measured, or point the shop at a server. */
const NOT_INHERITED = /^(SINTER_|REDIS_|NODE_(OPTIONS|COMPILE_CACHE|V8_COVERAGE|EXTRA_CA_CERTS|PATH|ENV)$)/;

export function childEnvironment(settings: Variables = {}): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name));
  return { ...Object.fromEntries(inherited), ...settings };
}
