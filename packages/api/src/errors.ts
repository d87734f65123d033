import type { AnyErrorCode, Problem } from '#model';

/**
 * Every error that Sinter raises. `code` is stable, and is listed with its fix in `docs/errors.md`.
 *
 * @example
 * ```ts
 * if (error instanceof SinterError && error.code === 'context-not-active') return;
 * ```
 */
export class SinterError extends Error {
  override readonly name: string = 'SinterError';
  readonly code: AnyErrorCode;

  constructor(code: AnyErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** A failed boot, with all the problems that were found. Its `code` is that of the first. */
export class DeploymentError extends SinterError {
  override readonly name: string = 'DeploymentError';
  readonly problems!: Problem[];

  constructor(problems: Problem[], message: string, options?: ErrorOptions) {
    super(problems[0]?.code ?? 'deployment-failed', message, options);
    // The message shows them all, so Node must not print them again under an uncaught error.
    Object.defineProperty(this, 'problems', { value: problems, enumerable: false });
  }
}
