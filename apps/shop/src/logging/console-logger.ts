import { Singleton } from 'sinter-di';
import type { Logger } from './logger.js';

/** Nothing imports this file. Sinter finds the class by reading it, and injects it wherever a `Logger` is wanted. */
@Singleton
export class ConsoleLogger implements Logger {
  info(topic: string, message: string): void {
    console.log(`${topic.padEnd(10)}${message}`);
  }
}
