import type { Tree } from '../changes/tree.js';
import { memoize } from '../collections.js';
import { Program, type ProgramOptions } from '../php/program/program.js';
import { codeTools } from './code-tools/index.js';
import { codeigniter } from './codeigniter/index.js';
import { composer } from './composer/index.js';
import { doctrine } from './doctrine/index.js';
import type { Conventions, Framework, Signs } from './framework.js';
import { hamcrest } from './hamcrest/index.js';
import { kohana } from './kohana/index.js';
import { laminas } from './laminas/index.js';
import { magento } from './magento/index.js';
import { nette } from './nette/index.js';
import { phpDi } from './php-di/index.js';
import { phpstan } from './phpstan/index.js';
import { phpunit } from './phpunit/index.js';
import { psalm } from './psalm/index.js';
import { symfony } from './symfony/index.js';
import { twig } from './twig/index.js';
import { wordpress } from './wordpress/index.js';
import { zend } from './zend/index.js';

export const FRAMEWORKS: readonly Framework[] = [
  codeTools,
  codeigniter,
  composer,
  doctrine,
  hamcrest,
  kohana,
  laminas,
  magento,
  nette,
  phpDi,
  phpstan,
  phpunit,
  psalm,
  symfony,
  twig,
  wordpress,
  zend,
];

/** The model of a project, with all that is known of packages. */
export function openProgram(tree: Tree, options?: ProgramOptions): Program {
  return new Program(tree, FRAMEWORKS, options);
}

/** Those of the framework that the project is built on. */
export const conventionsOf = memoize((program: Program): Conventions | undefined =>
  FRAMEWORKS.map(({ conventions }) => conventions?.(program)).find(Boolean),
);

/** Whether any package takes a name or a path for one of some kind. */
export function isAmong(kind: keyof Signs, name: string): boolean {
  return FRAMEWORKS.some((framework) => framework[kind]?.test(name));
}
