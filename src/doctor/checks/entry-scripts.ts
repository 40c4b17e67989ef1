import { insertAt, lineAt, lineEndOf, lineStartAt } from '../../changes/text-edits.js';
import { isBuiltinClass } from '../../php/builtin-classes.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { autoloads } from '../../php/facts/references.js';
import { fromSource, toSource } from '../../php/literals.js';
import { quotePhp } from '../../php/names.js';
import { isSideFile } from '../../php/php-files.js';
import { keyOfClass } from '../../php/program/class-directory.js';
import { isAccessGuard } from '../../php/program/loading/scripts.js';
import type { Step } from '../../php/program/loading/step.js';
import { topLevelOf } from '../../php/syntax/namespaces.js';
import type { Node } from '../../php/syntax/tree.js';
import { folderOf, pathFrom } from '../../project/walk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import type { Repair } from '../repairs.js';
import { type PhpSources, registersLoader } from '../sources.js';

const WEB_ROOT = /^(?:public|public_html|web|www|htdocs|httpdocs|html)\/[^/]+\.php$/;
const SCRIPT_FOLDER = /^(?:(?:bin|scripts?|cron|cli|tools)\/[^/]+|[^/.][^/]*\.php)$/;

/** How surely a file is one that PHP is started with. Undefined if it is not. */
export function entryKindOf(sources: PhpSources, file: PhpFile): 'certain' | 'likely' | undefined {
  const { path, source, facts } = file;
  const hasShebang = source.startsWith('#!');
  if (isSideFile(path) || !(hasShebang || WEB_ROOT.test(path) || SCRIPT_FOLDER.test(path))) return undefined;
  const code = facts.statements.filter(({ kind }) => kind === 'code' || kind === 'include');
  const isLoaded = topLevelOf(file.root).some(isForOthers);
  const inclusion = sources.isIncluded(path);
  if (code.length === 0 || isLoaded || inclusion === 'yes') return undefined;
  const isCertain =
    hasShebang ||
    /(?:^|\/)index\.php$/.test(path) ||
    (inclusion === 'no' && /^bin\//.test(path)) ||
    (inclusion === 'no' && WEB_ROOT.test(path));
  return isCertain ? 'certain' : inclusion === 'no' ? 'likely' : undefined;
}

/** A file that returns something, as a tool's config does, or that refuses to run alone. */
function isForOthers(statement: Node): boolean {
  return (statement.type === 'return_statement' && statement.children.length > 0) || isAccessGuard(statement);
}

/** Scripts that need an autoloaded class, and load no autoloader. */
export function checkEntryScripts(sources: PhpSources): Diagnosis[] {
  const { program } = sources;
  return sources.files.flatMap((file): Diagnosis | [] => {
    const kind = entryKindOf(sources, file);
    if (!kind) return [];
    const closure = [...sources.closureOf(file.path)].map((place) => sources.byPath.get(place));
    const mayLoadAnything = (member: PhpFile | undefined): boolean =>
      !member ||
      registersLoader(member) ||
      sources.isKnownLoader(member.path) ||
      member.facts.includes.some((include) => program.includes.usualTargetOf(member, include) === undefined);
    if (closure.some(mayLoadAnything)) return [];

    const isDeclared = (name: string): boolean =>
      isBuiltinClass(name) ||
      closure.some(
        (member) =>
          member && program.classes.providedBy(member.path).some((each) => keyOfClass(each.name) === keyOfClass(name)),
      );
    for (const reference of file.facts.references.filter(autoloads)) {
      const name = fromSource(reference.name);
      const hit = isDeclared(name) ? undefined : program.loading.intended().lookUp(name).hit;
      const loader = hit && loaderFileOf(sources, hit);
      if (loader === undefined) continue;
      const statement = `require_once __DIR__ . ${quotePhp(`/${pathFrom(program.root, folderOf(file.path), loader)}`)};`;
      return {
        code: 'no-autoloader',
        severity: errorIf(kind === 'certain'),
        file: file.path,
        line: lineAt(file.source, reference.start),
        message: `The script uses ${name} and never loads an autoloader. A \`use\` line loads nothing.`,
        fix: `Add \`${statement}\` above its first statement.`,
        repair: kind === 'certain' ? prepend(file, toSource(statement)) : undefined,
      };
    }
    return [];
  });
}

function loaderFileOf({ program }: PhpSources, { loader, origin }: Step): string | undefined {
  if (loader === 'stand-alone') return origin;
  return program.loading.composer && loader !== 'modules' && loader !== 'own'
    ? `${program.loading.composer.manifest.vendorFolder}/autoload.php`
    : undefined;
}

function prepend({ path, source, facts }: PhpFile, statement: string): Repair | undefined {
  const first = facts.statements.find(({ kind }) => kind !== 'declare' && kind !== 'use');
  if (!first || first.kind === 'markup' || source.startsWith('<?=', facts.openTag?.start)) return undefined;
  const before = source.slice(lineStartAt(source, first.leadStart), first.leadStart);
  const gap = before.trim() === '' ? lineEndOf(source).repeat(2) + before : ' ';
  return (repairs) => repairs.edit(path, insertAt(first.leadStart, statement + gap));
}
