// What a built directory says of the packages that load while its app starts. `sinter why` reads it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { EagerCause } from '../link/deferral.js';
import { OWN_DIRECTORY } from '../loader/manifest.js';

/** A hash of this package's code, which its build writes in. */
declare const SINTER_BUILD: string;

export const START_REPORT = `${OWN_DIRECTORY}/start.json`;

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** Why the last of the app's own modules in a chain loads a package. `used` means a deferred import that the warm-up used. */
export type LoadReason = Exclude<EagerCause['reason'], 'own'> | 'used' | 'call' | 'not-deferred';

export interface PackageAtStart {
  readonly name: string;
  /** The imports in the app's own files that lead to it, from an entry point or a bean's module. */
  readonly imports: readonly Place[];
  /** The packages between the app's own code and this one. */
  readonly through: readonly string[];
  readonly reason: LoadReason;
  /** The line that is the reason. */
  readonly at: Place;
  /** Its size and its time. For a package that the app imports itself, they include all that it is the first to load. */
  readonly bytes: number;
  readonly ms?: number;
}

export interface StartReport {
  readonly container: boolean;
  /** Whether a warm-up has shown what really loads. Otherwise the report has only what is certain to. */
  readonly measured: boolean;
  /** The costliest come first. */
  readonly packages: readonly PackageAtStart[];
  /** The other packages of the build, each with the deferred imports of it. */
  readonly later: readonly { readonly name: string; readonly imports: readonly Place[] }[];
}

export function encodeStartReport(report: StartReport): string {
  return `${JSON.stringify({ build: SINTER_BUILD, ...report })}\n`;
}

/** Undefined if the directory holds no build, or one by another version of Sinter. */
export function readStartReport(out: string): StartReport | undefined {
  try {
    const report = JSON.parse(readFileSync(join(out, START_REPORT), 'utf8')) as StartReport & {
      build: string;
    };
    return report.build === SINTER_BUILD ? report : undefined;
  } catch {
    return undefined;
  }
}
