import { existsSync, readFileSync } from 'node:fs';
import type { Environment } from './environment.js';
import type { Row } from './rounds.js';
import type { Target } from './scenario.js';

/** By scenario. Each has its own environment, since each can be measured again by itself. */
export type Results = Record<string, ScenarioResult>;

export interface ScenarioResult {
  readonly environment: Environment;
  readonly trials: readonly TrialResult[];
}

export interface TrialResult {
  readonly label: string;
  readonly runs: number;
  readonly targets: readonly Target[];
  readonly rows: readonly Row[];
}

export function readResults(file: string): Results {
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Results) : {};
}
