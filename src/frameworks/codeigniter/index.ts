import type { Framework } from '../framework.js';

/** CodeIgniter 3. */
export const codeigniter: Framework = {};
