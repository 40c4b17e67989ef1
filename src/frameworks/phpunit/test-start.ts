import { posix } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { attempt } from '../../errors.js';
import type { ProgramParts, TestStart } from '../../php/program/knowledge.js';
import { isJsonObject } from '../../project/json-file.js';

const CONFIGURATION = /(^|\/)phpunit(\.dist)?\.xml(\.dist)?$/;

/** PHPUnit loads Composer's autoloader if Composer installed it, and then its own bootstrap file. */
export function readTestStart({ manifest, files, tree }: ProgramParts): TestStart {
  const tools = manifest?.json['require-dev'];
  const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' });
  const configurations = files.listing().own.filter((file) => CONFIGURATION.test(file));
  return {
    hasComposer: isJsonObject(tools) && 'phpunit/phpunit' in tools,
    bootstraps: configurations.map((file) => {
      const document: unknown = attempt(() => parser.parse(tree.readText(file) ?? ''));
      const bootstrap = isJsonObject(document) && isJsonObject(document.phpunit) && document.phpunit.bootstrap;
      return typeof bootstrap === 'string' ? posix.join(posix.dirname(file), bootstrap) : undefined;
    }),
  };
}
