import type { Framework } from '../framework.js';

/** PHP-DI. */
export const phpDi: Framework = {};
