export { matchObservers } from './events/observer-index.js';
