import { flavours } from 'tools/generator';
import type { Contender } from './entrant.js';

export const FLOOR = 'no-container';

const PACES: Readonly<Record<string, number>> = { nestjs: 4.5, inversify: 3.2, tsyringe: 3 };

/** Every flavour that is not Sinter's, so a new one enters by being added to the generator. */
export const peers: readonly Contender[] = Object.values(flavours)
  .filter(({ name }) => !name.startsWith('sinter'))
  .map((flavour) => ({ name: flavour.name, flavour, pace: PACES[flavour.name] ?? 1.6 }));
