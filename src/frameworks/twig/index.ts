import type { Framework } from '../framework.js';

/** The only names that Twig builds are those of the templates that it compiles. */
export const twig: Framework = { passiveClasses: /^Twig_/ };
