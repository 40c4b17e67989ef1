import { ts } from 'ts-morph';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import type { Link } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { isUnderWith, isWritten, lineOf } from '../../../script/syntax.js';
import type { Hold } from '../classes.js';
import { sourceReadsOf } from '../source-reads.js';
import type { Unit } from './placement.js';

/** What keeps every class of a module where it is. */
export function obstacleOf(module: Module, project: ScriptProject): Hold | undefined {
  const exit = module.notable.find(ts.isReturnStatement);
  if (exit)
    return { code: 'tied-to-file', reason: `its file can end early, at the \`return\` on line ${lineOf(exit)}` };
  const isPatched = (link: Link): boolean => link.patches && !module.exports.has(WHOLE_MODULE);
  const [importer, link] = project.importersOf(module).find(([, at]) => isPatched(at)) ?? [];
  if (!importer || !link) return undefined;
  const reason = `${importer.file}:${lineOf(link.node)} replaces an export of its file, and would miss the new one`;
  return { code: 'path-in-use', reason };
}

export function obstacleOfClass({ binding, module, name }: Unit, project: ScriptProject): Hold | undefined {
  const code = binding.mentions.filter(({ use }) => use === 'value' || use === 'declaration').map(({ node }) => node);
  const reader = code.map((node) => sourceReadsOf(project).placeOf(node)).find(Boolean);
  if (reader) {
    return {
      code: 'source-is-read',
      reason: `${reader} makes text of source code that has this name in it. Let that code load a file instead`,
    };
  }
  const looked = code.find(isUnderWith);
  if (looked)
    return { code: 'tied-to-file', reason: `a \`with\` statement looks its name up on line ${lineOf(looked)}` };
  if (module.spelledOutside.has(name))
    return { code: 'tied-to-file', reason: 'text outside its file reaches it there by name' };
  const write = module.isEsModule
    ? undefined
    : binding.mentions.find(({ node, use }) => use === 'value' && isWritten(node));
  return (
    write && { code: 'tied-to-file', reason: `line ${lineOf(write.node)} replaces it, which other files would not see` }
  );
}
