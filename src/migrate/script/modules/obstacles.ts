import path from 'node:path';
import { ts } from 'ts-morph';
import { isJsonObject } from '../../../project/json-file.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { withoutExtension } from '../../../script/extensions.js';
import type { Link } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { isCalled, isWritten, lineOf } from '../../../script/syntax.js';
import type { Hold } from '../classes.js';
import type { Unit } from './placement.js';

/** What keeps every class of a module where it is. */
export function obstacleOf(module: Module, project: ScriptProject): Hold | undefined {
  const evaluation = module.scopes.free('eval').find(({ node }) => isCalled(node));
  if (evaluation)
    return { code: 'tied-to-file', reason: `eval() on line ${lineOf(evaluation.node)} can use any name of its file` };
  const exit = module.notable.find(ts.isReturnStatement);
  if (exit)
    return { code: 'tied-to-file', reason: `its file can end early, at the \`return\` on line ${lineOf(exit)}` };
  const { folder, manifest } = project.packages.of(module.file);
  const { browser } = manifest;
  const isThisFile = (key: string): boolean =>
    withoutExtension(path.posix.join(folder, key)) === withoutExtension(module.file);
  if (isJsonObject(browser) && Object.keys(browser).some(isThisFile)) {
    return { code: 'path-in-use', reason: 'the `browser` field of package.json replaces its file by path' };
  }
  const isPatched = (link: Link): boolean => link.patches && !module.exports.has(WHOLE_MODULE);
  const [importer, link] = project.importersOf(module).find(([, at]) => at.form === 'mock' || isPatched(at)) ?? [];
  if (!importer || !link) return undefined;
  const reason = `${importer.file}:${lineOf(link.node)} mocks, patches or resolves its file by path, and would miss the new one`;
  return { code: 'path-in-use', reason };
}

export function obstacleOfClass({ binding, module }: Unit): Hold | undefined {
  const write = module.isEsModule
    ? undefined
    : binding.mentions.find(({ node, use }) => use === 'value' && isWritten(node));
  return (
    write && { code: 'tied-to-file', reason: `line ${lineOf(write.node)} replaces it, which other files would not see` }
  );
}
