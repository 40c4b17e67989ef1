import type { Framework } from '../framework.js';

/** Symfony's EventDispatcher. */
export const symfony: Framework = {};
