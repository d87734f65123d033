// What the command, the build and the plugin use of this package. Nothing here loads NestJS, which they may not have.
export { NESTJS } from './framework.js';
export { NEST_HOOKS } from './hook-names.js';
