import type { Framework } from '../framework.js';

/** Magento 1 and OpenMage. */
export const magento: Framework = {};
