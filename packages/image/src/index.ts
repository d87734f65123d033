export { PlanFile } from './cache/plan-file.js';
export { parseSection, SectionFile } from './cache/section-file.js';
export { prepareDirectory, writeSections } from './cache/section-writer.js';
export { openImage, type Image, type ImageContent, type PlanSlot } from './image.js';
export type { Importers } from './import-graph.js';
export { listedLayout, withMounts, type Mount } from './layouts.js';
export { unpack, packPlan, type PackedPlan } from './packed-plans.js';
export { checksumOf, checksumOfAll, recordBuild } from './portable/build-record.js';
export {
  encodeIndex,
  PortableIndex,
  type AppPart,
  type IndexedPackage,
  type LibraryPart,
  type Outputs,
  type PartName,
} from './portable/format.js';
export { findPortableIndex, PORTABLE_NAME, rootOfIndex } from './portable/index-place.js';
export { contentOfIndex, readIndexFile, type Deployment } from './portable/index-content.js';
export { SCANNED_SOURCES } from './staleness.js';
export { currentWiring, embedWiring, forgetWiring } from './wiring/embed.js';
export { openUnbuiltWiring, openWiring } from './wiring/open-wiring.js';
export { wiringLiteral } from './wiring/wiring-literal.js';
export { WIRING_VERSION, type EmbeddedProject, type Wiring } from './wiring/wiring.js';
