export type { RedisClient } from './clients.js';
export { redisSessions, type RedisSessionOptions } from './redis-sessions.js';
