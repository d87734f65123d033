// Fails if a package imports one that the architecture does not allow it.
import { findImportViolations } from './import-rules.js';
import { REPOSITORY } from './repository.js';

const violations = findImportViolations(process.argv[2] ?? REPOSITORY);
for (const violation of violations) console.error(violation);
if (violations.length > 0) process.exitCode = 1;
