import { words } from '../../php/program/flow/class-arguments.js';
import type { Framework } from '../framework.js';
import { readTestStart } from './test-start.js';

export const phpunit: Framework = {
  // Base classes of test suites are named alike, and need not be in the project.
  testCases: /Test_?Case$|^PHPUnit[_\\]/i,
  discoveredTests: /Test\.php$/,
  annotations: /^(dataProvider|depends)$/,
  passiveClasses: /^PHP(Unit)?_/,
  outputs: /junit|clover|coverage/i,
  takesClass: {
    0: words(`->expectexception, ->assertinstanceof, ::assertinstanceof, ->assertnotinstanceof, ->createmock,
      ->getmockbuilder`),
  },
  readTestStart,
};
