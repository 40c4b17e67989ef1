import type { Framework } from '../framework.js';

/** WordPress. */
export const wordpress: Framework = {};
