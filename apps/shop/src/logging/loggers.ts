import { Produces, Singleton, type InjectionPoint } from 'sinter-di';
import type { Logger } from './logger.js';

/** Nothing imports this file. Sinter finds the class by reading it. */
@Singleton
export class Loggers {
  /** Runs once for each place that wants a `Logger`, and is told which. */
  @Produces
  logger(point: InjectionPoint): Logger {
    return { info: (message) => console.log(`${point.declaringClass.padEnd(18)}${message}`) };
  }
}
