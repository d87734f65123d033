import { METER_SOURCE } from 'tools/generator';
import type { Workshop } from '../workshop.js';

/** An app with no beans and no container, which answers at once. */
export function buildEmptyApp(workshop: Workshop): string {
  return workshop.program('empty', { 'main.ts': `${METER_SOURCE}\nanswer([]);\n` });
}
