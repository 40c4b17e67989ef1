import type { Framework } from '../framework.js';

/** Style checkers, documenters and task runners, which know the project only by the paths that they are given. */
export const codeTools: Framework = {
  pathSettings:
    /(^|\/)(\.?(phpcs|phpdoc|infection|rector|ecs|php[-_]cs(-fixer)?|travis|gitlab-ci|scrutinizer)(\.(dist|xml|json5?|php|yml))*|Makefile|build\.xml|\.github\/workflows\/.*)$/,
};
