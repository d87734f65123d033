// Under Node, `#reflect-metadata` leads here: `import` would first run Node's CommonJS lexer over the
// library, which takes a quarter of the time that Sinter needs to load. Bundlers get the library itself.
import { createRequire } from 'node:module';

createRequire(import.meta.url)('reflect-metadata');
