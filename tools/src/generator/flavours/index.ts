import type { Flavour } from '../flavour.js';
import { awilix } from './awilix.js';
import { inferdi } from './inferdi.js';
import { inversify } from './inversify.js';
import { nestjs } from './nestjs.js';
import { noContainer } from './no-container.js';
import { sinter, sinterSingleton } from './sinter.js';
import { tsyringe } from './tsyringe.js';
import { typedInject } from './typed-inject.js';

export const flavours = {
  sinter,
  'sinter-singleton': sinterSingleton,
  'no-container': noContainer,
  nestjs,
  inversify,
  tsyringe,
  awilix,
  'typed-inject': typedInject,
  inferdi,
} as const satisfies Record<string, Flavour>;
