export { into, type Injector } from './into.js';
export { createTestContainer, mock, type Mock, type TestContainerOptions } from './test-container.js';
