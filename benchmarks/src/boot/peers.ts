import { flavours } from 'tools/generator';
import type { Contender } from './entrant.js';

/** Every flavour that is not Sinter's, so a new one enters by being added to the generator. */
export const peers: readonly Contender[] = Object.values(flavours)
  .filter(({ name }) => !name.startsWith('sinter'))
  .map((flavour) => ({ name: flavour.name, flavour }));
