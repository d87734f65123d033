// Which project a boot is of, and in which form, where its options do not say.
import { currentRunner, DeploymentError } from '#api';
import { entryScript, type Caller } from '#loading';
import type { ContainerOptions } from './configuration/configuration.js';
import { currentImageSource } from './configuration/image-source.js';
import { withSetup, type Form, type Setup } from './setup.js';

/** Runs `work` in the likeliest project or, if that turns out to have no beans, in the next. */
export async function inProjectOf<R>(
  caller: Caller,
  given: ContainerOptions,
  work: (setup: Setup) => Promise<R>,
): Promise<R> {
  // A test runner or development server supplies the defaults of two options.
  const runner = currentRunner();
  const options = {
    ...given,
    root: given.root ?? runner?.root,
    importModule: given.importModule ?? runner?.importModule,
  };
  if (options.root !== undefined || options.discovery === false) return withSetup(options, work);
  const [first, second] = currentImageSource().possibleRoots(
    entryScript()[0] ?? (process.argv[1] ? undefined : process.cwd()),
    callingFile(caller),
  );
  try {
    return await withSetup({ ...options, root: first }, work);
  } catch (error) {
    const isEmpty =
      error instanceof DeploymentError &&
      error.problems.some(({ code }) => code === 'no-sources' || code === 'no-beans');
    if (!isEmpty || second === undefined) throw error;
    return withSetup({ ...options, root: second }, work);
  }
}

export function formOf(caller: Caller, { importModule }: ContainerOptions): Form {
  const running = callingFile(caller);
  return importModule !== undefined || /\.[cm]?tsx?$/.test(running ?? '')
    ? { needsSources: true }
    : { build: { running } };
}

/** The code that asked for the container, if need be through an installed package. */
function callingFile({ stack }: Caller): string | undefined {
  const paths = stack.frames.map(({ path }) => path);
  return paths.find((path) => !/[\\/]node_modules[\\/]/.test(path)) ?? paths[0];
}
