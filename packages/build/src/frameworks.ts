// This module is an entry point of its own, so that a command can use it without loading the whole build.
import type { Frameworks } from '#boot';
import { NESTJS } from '#nestjs/tools';

/** The adapters with which the tools plan an application that they do not run. */
export const FRAMEWORKS: Frameworks = { nestjs: NESTJS };
