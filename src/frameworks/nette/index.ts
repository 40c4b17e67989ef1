import type { Framework } from '../framework.js';

export const nette: Framework = { loaderClasses: /(^|\\)RobotLoader$/i };
