import { words } from '../../php/program/flow/class-arguments.js';
import type { Framework } from '../framework.js';
import { CONFIGURATION, readSuitePlaces, readTestStart } from './configuration.js';
import { reviewDiscovery } from './discovery.js';
import { reviewAttributes, reviewDependencies, reviewDescriptions } from './test-names.js';

const CHECKS = [reviewDiscovery, reviewAttributes, reviewDependencies, reviewDescriptions];

export const phpunit: Framework = {
  // Base classes of test suites are named alike, and need not be in the project.
  testCases: /Test_?Case$|^PHPUnit[_\\]/i,
  discoveredTests: /Test\.php$/,
  annotations: /^(dataProvider|depends|expectedException(Code|Message))$/,
  passiveClasses: /^PHP(Unit)?_/,
  // It compares the names of two objects only with each other, and otherwise puts them in its reports.
  explains: /^PHPUnit[_\\]|^SebastianBergmann\\(Comparator|Exporter)\\/i,
  equalityTests: /^(->|::)assert(not)?(equals|same)$/,
  testTools: /^PHP(Unit|_CodeCoverage)[_\\]|^SebastianBergmann\\/,
  pathSettings: CONFIGURATION,
  outputs: /junit|clover|coverage/i,
  takesClass: {
    0: words(`->expectexception, ->assertinstanceof, ::assertinstanceof, ->assertnotinstanceof, ->createmock,
      ->getmockbuilder`),
  },
  readSuitePlaces,
  readTestStart,
  review: (review) => CHECKS.flatMap((check) => [...check(review)]),
};
