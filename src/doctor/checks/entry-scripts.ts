import { pathCode } from '../../autoload/maps/write-map.js';
import { insertAt, lineEndOf, lineStartAt } from '../../changes/text-edits.js';
import { isBuiltinClass } from '../../php/builtin-classes.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { autoloads } from '../../php/facts/references.js';
import { fromSource } from '../../php/literals.js';
import { isSideFile } from '../../php/php-files.js';
import { keyOfClass } from '../../php/program/class-directory.js';
import { isAccessGuard } from '../../php/program/loading/scripts.js';
import type { Step } from '../../php/program/loading/step.js';
import type { Program } from '../../php/program/program.js';
import { topLevelOf } from '../../php/syntax/namespaces.js';
import type { Node } from '../../php/syntax/tree.js';
import { folderOf } from '../../project/walk.js';
import { type Diagnosis, errorIf, placeAt } from '../diagnosis.js';
import { firstCodeIn, type Repair, takesStatementAbove } from '../repairs.js';
import { closureOf, isIncluded, isKnownLoader, ownFileAt, registersLoader } from '../sources.js';

const WEB_ROOT = /^(?:public|public_html|web|www|htdocs|httpdocs|html)\/[^/]+\.php$/;
const SCRIPT_FOLDER = /^(?:(?:bin|scripts?|cron|cli|tools)\/[^/]+|[^/.][^/]*\.php)$/;

/** How surely a file is one that PHP is started with. Undefined if it is not. */
export function entryKindOf(program: Program, file: PhpFile): 'certain' | 'likely' | undefined {
  const { path, source, facts } = file;
  const hasShebang = source.startsWith('#!');
  if (isSideFile(path) || !(hasShebang || WEB_ROOT.test(path) || SCRIPT_FOLDER.test(path))) return undefined;
  const runs = facts.statements.some(({ kind }) => kind === 'code' || kind === 'include');
  const inclusion = isIncluded(program, path);
  if (!runs || inclusion === 'yes' || topLevelOf(file.root).some(isForOthers)) return undefined;
  if (hasShebang || /(?:^|\/)index\.php$/.test(path)) return 'certain';
  if (inclusion === 'maybe') return undefined;
  return path.startsWith('bin/') || WEB_ROOT.test(path) ? 'certain' : 'likely';
}

/** A file that returns something, as a tool's config does, or that refuses to run alone. */
function isForOthers(statement: Node): boolean {
  return (statement.type === 'return_statement' && statement.children.length > 0) || isAccessGuard(statement);
}

/** Scripts that need an autoloaded class, and load no autoloader. */
export function checkEntryScripts(program: Program): Diagnosis[] {
  return program.files.own.flatMap((file) => {
    const kind = entryKindOf(program, file);
    if (!kind) return [];
    const closure = [...closureOf(program, file.path)].map((place) => ownFileAt(program, place));
    const mayLoadAnything = (member: PhpFile | undefined): boolean =>
      !member ||
      registersLoader(member) ||
      isKnownLoader(program, member.path) ||
      member.facts.includes.some((include) => program.includes.usualTargetOf(member, include) === undefined);
    if (closure.some(mayLoadAnything)) return [];

    const provided = closure.flatMap((member) => (member ? program.classes.providedBy(member.path) : []));
    const declared = new Set(provided.map(({ name }) => keyOfClass(name)));
    for (const reference of file.facts.references.filter(autoloads)) {
      const name = fromSource(reference.name);
      if (isBuiltinClass(name) || declared.has(keyOfClass(name))) continue;
      const { hit } = program.loading.intended().lookUp(name);
      const loader = hit && loaderFileOf(program, hit);
      if (loader === undefined) continue;
      const statement = `require_once ${pathCode(program.root, folderOf(file.path), loader)};`;
      return errorIf(kind === 'certain', 'no-autoloader', placeAt(file, reference.start), {
        message: `The script uses ${name} and never loads an autoloader. A \`use\` line loads nothing.`,
        fix: `Add \`${fromSource(statement)}\` above its first statement.`,
        repair: kind === 'certain' ? prepend(file, statement) : undefined,
      });
    }
    return [];
  });
}

function loaderFileOf(program: Program, { loader, origin }: Step): string | undefined {
  if (loader === 'stand-alone') return origin;
  return loader === 'modules' || loader === 'own' ? undefined : program.loading.composer?.file;
}

function prepend(file: PhpFile, statement: string): Repair | undefined {
  const { path, source } = file;
  const first = firstCodeIn(file);
  if (!takesStatementAbove(file, first)) return undefined;
  const before = source.slice(lineStartAt(source, first.leadStart), first.leadStart);
  const gap = before.trim() === '' ? lineEndOf(source).repeat(2) + before : ' ';
  return (repairs) => repairs.edit(path, insertAt(first.leadStart, statement + gap));
}
