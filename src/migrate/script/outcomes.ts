import type { Finding } from '../../changes/plan.js';
import type { ScriptProject } from '../../script/project.js';
import { lineOf } from '../../script/syntax.js';
import type { ClassOutcome, MigrationOptions } from '../types.js';
import type { LegacyClass } from './classes.js';
import { INDEX_MARK, type Placement } from './modules/placement.js';

const FILES_NAMED = 3;

export function outcomeOf({ name, segments, module, hold }: LegacyClass, file = module.file): ClassOutcome {
  return { from: name, to: segments.join('.'), file, status: hold ? 'held' : 'migrated', reason: hold?.reason ?? null };
}

export function holdFinding({ name, module, node, hold }: LegacyClass): Finding[] {
  return hold
    ? [{ code: hold.code, file: module.file, line: lineOf(node), message: `${name} is held: ${hold.reason}.` }]
    : [];
}

/** Entries of a name map that no script mentions: most likely slips of the pen. */
export function unusedNameFindings({ modules }: ScriptProject, { map }: MigrationOptions): Finding[] {
  if (!map) return [];
  const known = new Set([...modules.values()].flatMap(({ text }) => text.match(/[\p{ID_Continue}$]+/gu) ?? []));
  return [...map.names.keys()]
    .filter((name) => !known.has(name))
    .map((name) => ({ code: 'unused-name', file: map.file, line: 1, message: `No script declares a class ${name}.` }));
}

export function notesOn({ generated, compiled }: ScriptProject, placement: Placement): string[] {
  const leftAlone = generated.filter((file) => !placement.hasMark(file, INDEX_MARK));
  const some = [...leftAlone.slice(0, FILES_NAMED), ...(leftAlone.length > FILES_NAMED ? ['…'] : [])].join(', ');
  const note = ({ length }: readonly string[], kind: string, rest: string): string[] =>
    length > 0 ? [`${length} ${kind} ${length === 1 ? 'file was' : 'files were'} left alone${rest}.`] : [];
  return [
    ...note(leftAlone, 'generated, minified or bundled', ` (${some}); --include-generated migrates those too`),
    ...note(compiled, 'compiled', '; build the project again afterwards'),
  ];
}
