export * from './sinter-di.js';

// For the edge packages.
export { boot, type Focus } from './boot/boot.js';
export { writeMember } from './injection/members.js';
export { SETTING_KEYS, SETTINGS, variableOf, type SettingKey } from './configuration/table.js';
export type { Engine } from './engine.js';
export type { LiveBean } from './injection/live-bean.js';
export { engineOf } from './running-container.js';
