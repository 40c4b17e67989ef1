import path from 'node:path';
import { modulesIn } from '../frameworks/laminas/module-manager.js';
import { fromSource } from '../php/literals.js';
import { foldCase, isIdentifier, namespaceOf, shortNameOf } from '../php/names.js';
import { isSideFile } from '../php/php-files.js';
import { type Declaration, keyOfClass } from '../php/program/class-directory.js';
import { isOwnOrigin, type Rule } from '../php/program/loading/composer-rules.js';
import { runsCode } from '../php/program/loading/scripts.js';
import { psr0PathOf, psr4PathOf } from '../php/program/loading/step.js';
import type { Program } from '../php/program/program.js';
import { isInFolder, joinPath, pathFrom } from '../project/walk.js';
import { isLeftover } from './copies.js';

/** An addition to composer.json. For `classmap` and `files` there is no prefix. */
export interface NewRule {
  section: 'autoload' | 'autoload-dev';
  kind: 'psr-4' | 'psr-0' | 'classmap' | 'files';
  prefix: string;
  place: string;
}

/** Why no autoloader finds a class in the file that declares it. */
export interface Misplacement {
  code: 'letter-case' | 'namespace-repeats-class' | 'psr4-fallback' | 'namespace-mismatch' | 'unreachable-class';
  cause: string;
  fix: string;
  /** Whether the file lies in a folder that an autoloader searches. */
  isCovered: boolean;
  /** The name for which a loader would open this file. */
  impliedName?: string;
  /** Where a loader looks for the declared name. */
  expectedPath?: string;
  /** For a namespace that does not match its folder, the two halves of `fix`. */
  choices?: { rename: string; keep: string };
  /** What would make the class load where it is. */
  rule?: NewRule;
}

/** A rule with the way in which it turns the rest of a name into a path. */
interface FolderRule extends Rule {
  kind: 'psr-4' | 'psr-0' | 'module';
}

/** Call it for a class that does not load even from a fresh autoloader. */
export function misplacementOf(program: Program, declaration: Declaration): Misplacement {
  const { name, file } = declaration;
  if (declaration.provision === 'alias') return unloadedAlias(program, declaration);
  const { steps } = program.loading.intended().lookUp(name);
  const rules = folderRulesOf(program);
  const readings = rules
    .filter(({ folder }) => isInFolder(folder, file))
    .sort((one, other) => other.folder.length - one.folder.length)
    .map((rule) => ({ rule, implied: impliedNameOf(rule, pathFrom(program.root, rule.folder, file), name) }));
  const reading = readings.find(({ implied }) => foldCase(implied ?? '') === foldCase(name)) ?? readings[0];
  const { rule: home, implied: impliedName } = reading ?? {};
  const tried = steps.filter(({ origin, loader }) => isOwnOrigin(origin) || loader === 'modules' || loader === 'own');
  const expectedPath = tried.find(({ rule, outcome }) => outcome === 'no-file' && rule !== 'class-map')?.path;
  const base = { isCovered: home !== undefined, impliedName, expectedPath };

  const misspelled = steps.find(({ actualPath }) => actualPath === file)?.path;
  if (misspelled !== undefined) {
    const cause = `${name} is looked for in ${misspelled}, and the file is ${file}. Only Windows and macOS take the two for one.`;
    const fix = renameAdvice(file, misspelled);
    return { ...base, code: 'letter-case', cause, fix, expectedPath: misspelled, isCovered: true };
  }
  if (home && impliedName !== undefined && impliedName !== name && foldCase(impliedName) === foldCase(name)) {
    const cause = `${name} is declared in other letter case than the prefix "${home.prefix}", which autoloaders compare exactly.`;
    const prefix = JSON.stringify(name.slice(0, home.prefix.length));
    const keep = `Write the prefix as ${prefix} in composer.json, then run \`composer dump-autoload\`.`;
    const choices = { rename: `Declare it as ${impliedName}.`, keep };
    return { ...base, code: 'letter-case', cause, fix: choices.rename, choices, expectedPath: undefined };
  }
  const windows = tried.find(
    (step) => step.path?.includes('\\') && foldCase(step.path.replaceAll('\\', '/')) === foldCase(file),
  );
  if (windows) {
    const cause = `The autoloader in ${windows.origin} looks for ${name} in ${windows.path}, and only Windows takes a backslash for a slash.`;
    const fix = "Let it turn the name into a path, with `str_replace('\\\\', '/', $class)`.";
    return { code: 'unreachable-class', cause, fix, isCovered: true };
  }

  const rule = ruleFor(program, declaration);
  const shadow = steps.find(({ outcome }) => outcome === 'wrong-file')?.path;
  const split = tried.find((step) => step.rule.startsWith('psr-0') && step.path === splitAtUnderscores(file));
  if (split && shortNameOf(name).includes('_') && split.path !== file) {
    const cause = `PSR-0 turns each underscore in a class's short name into a folder, so ${name} is looked for in ${split.path}, and the file is ${file}.`;
    const fix = `Move the file to ${split.path}, or add ${describeRules(rule)}.`;
    return { ...base, code: 'unreachable-class', cause, fix, impliedName: undefined, rule };
  }
  if (!home || impliedName === undefined || shortNameOf(impliedName) !== shortNameOf(name) || impliedName === name) {
    const isSought = !home && shadow === undefined && expectedPath !== undefined;
    const cause = isSought
      ? `${name} is looked for in ${expectedPath}, and is in ${file}.`
      : unreachableCause(declaration, home, impliedName, shadow);
    const isPsr4Layout = home?.kind === 'psr-0' && impliedName === undefined && rule.kind === 'psr-4';
    const byMap =
      shadow !== undefined || (home && !isPsr4Layout) ? { ...rule, kind: 'classmap' as const, place: file } : rule;
    const move =
      expectedPath !== undefined && expectedPath !== shadow ? `Move the class to ${expectedPath}, or` : undefined;
    // Composer's class map takes no other files.
    const isMappable = program.loading.composer !== undefined && /\.(php|inc)$/.test(file);
    const fix = isMappable
      ? `${move ? `${move} add` : 'Add'} ${describeRules(byMap)}.`
      : move
        ? `${move} require its file.`
        : 'Require the file, or write a class map with `modwright autoload classmap --register` and require its loader.';
    const repair = isMappable && !isLeftover(declaration) ? byMap : undefined;
    return { ...base, code: 'unreachable-class', cause, fix, impliedName: undefined, rule: repair };
  }

  const namespace = namespaceOf(impliedName);
  const statement = namespace === '' ? 'Remove the namespace statement' : `Write \`namespace ${namespace};\``;
  if (namespaceOf(name) === impliedName) {
    const cause = `The namespace repeats the class's name, so the class is ${name} and not ${impliedName}.`;
    return { ...base, code: 'namespace-repeats-class', cause, fix: `${statement}.` };
  }
  if (home.kind === 'psr-4' && home.prefix === '' && name.endsWith(`\\${impliedName}`)) {
    const prefix = name.slice(0, -impliedName.length);
    const prefixed: NewRule = { ...rule, kind: 'psr-4', prefix, place: `${home.folder || '.'}/` };
    const cause = `The PSR-4 prefix "" does not stand for any namespace. It puts the whole name below its folder, so ${name} is looked for in ${joinPath(home.folder, psr4PathOf(name))}.`;
    return { ...base, code: 'psr4-fallback', cause, fix: `Add ${describeRules(prefixed)}.`, rule: prefixed };
  }
  const cause = `The class in ${path.posix.basename(file)} is ${name}, but the file's path stands for ${impliedName}.`;
  const [verb, rest] =
    expectedPath === undefined ? ['Add', describeRules(rule)] : ['Move', `the file to ${expectedPath}`];
  const choices = { rename: `${statement}.`, keep: `${verb} ${rest}.` };
  const fix = `${statement}, or ${verb.toLowerCase()} ${rest}.`;
  return { ...base, code: 'namespace-mismatch', cause, fix, choices };
}

function unloadedAlias(program: Program, declaration: Declaration): Misplacement {
  const { name, file } = declaration;
  const home = program.files.at(file);
  const { classes = [], aliases = [] } = home?.facts ?? {};
  const original = aliases.find(({ alias }) => keyOfClass(alias) === keyOfClass(name))?.original;
  const rule: NewRule = { ...ruleFor(program, declaration), kind: 'files', prefix: '', place: file };
  const hasRule = program.loading.composer !== undefined && classes.length === 0 && !(home && runsCode(home));
  const loading = hasRule ? `add ${describeRules(rule)}` : `require ${file} first`;
  return {
    code: 'unreachable-class',
    cause: `${name} is an alias that exists only once ${file} is loaded, and no autoloader opens that file for it.`,
    fix: `Write ${original === undefined ? "the class's own name" : fromSource(original)} for it, or ${loading}.`,
    isCovered: false,
    rule: hasRule ? rule : undefined,
  };
}

function splitAtUnderscores(file: string): string {
  return file.replace(/[^/]*$/, (name) => name.replaceAll('_', '/'));
}

export function describeRules(...rules: NewRule[]): string {
  const additions = rules.map(({ section, kind, prefix, place }) => {
    const entry =
      kind === 'classmap' || kind === 'files'
        ? JSON.stringify(place)
        : `${JSON.stringify(prefix)}: ${JSON.stringify(place)}`;
    return `${entry} to ${section}.${kind}`;
  });
  return `${additions.join(' and ')} in composer.json, then run \`composer dump-autoload\``;
}

/** The widest rule that leads from a class's name to its file. */
export function ruleFor(program: Program, { name, file }: Pick<Declaration, 'name' | 'file'>): NewRule {
  const isDev =
    isSideFile(file) ||
    folderRulesOf(program).some(({ origin, folder }) => origin === 'autoload-dev' && isInFolder(folder, file));
  const section = isDev ? 'autoload-dev' : 'autoload';
  const folderBefore = (inner: string): string | undefined =>
    `/${file}`.endsWith(`/${inner}`) ? file.slice(0, -inner.length) || './' : undefined;
  const segments = name.split('\\');
  for (let count = 1; count < segments.length; count++) {
    const place = folderBefore(psr4PathOf(segments.slice(count).join('\\')));
    if (place) return { section, kind: 'psr-4', prefix: `${segments.slice(0, count).join('\\')}\\`, place };
  }
  const prefix = /^[^\\_]+[\\_]/.exec(name)?.[0];
  const place = folderBefore(psr0PathOf(name));
  return prefix && place
    ? { section, kind: 'psr-0', prefix, place }
    : { section, kind: 'classmap', prefix: '', place: file };
}

function folderRulesOf(program: Program): FolderRule[] {
  const { psr4 = [], psr0 = [] } = program.loading.composer?.declared ?? {};
  const ofKind = (kind: FolderRule['kind'], rules: Rule[]): FolderRule[] => rules.map((rule) => ({ ...rule, kind }));
  const own = [...ofKind('psr-4', psr4), ...ofKind('psr-0', psr0)].filter(({ origin }) => isOwnOrigin(origin));
  return [...own, ...ofKind('module', modulesIn(program.loading.intended()).rules)];
}

/** With underscores where a rule allows both and the declared name has no namespace. */
function impliedNameOf({ kind, prefix }: FolderRule, innerPath: string, declared: string): string | undefined {
  const segments = innerPath.replace(/\.php$/, '').split('/');
  if (!innerPath.endsWith('.php') || !segments.every(isIdentifier)) return undefined;
  if (kind === 'psr-4') return prefix + segments.join('\\');
  const isFlat = prefix.endsWith('_') || (!prefix.includes('\\') && !declared.includes('\\'));
  const inner = segments.join(isFlat ? '_' : '\\');
  if (kind === 'module') return prefix + inner;
  return foldCase(inner).startsWith(foldCase(prefix)) ? prefix + inner.slice(prefix.length) : undefined;
}

function unreachableCause(
  { name, file }: Declaration,
  home: FolderRule | undefined,
  implied: string | undefined,
  shadow: string | undefined,
): string {
  if (shadow !== undefined)
    return `${name} is in ${file}, but the autoloader stops at ${shadow}, which does not declare it.`;
  if (!home) return `${name} is in ${file}, where no autoloader looks.`;
  return `${name} is in ${file}, which is opened ${implied === undefined ? 'for no class name' : `only for ${implied}`}.`;
}

/** Up to the last part of the path that differs. */
function renameAdvice(file: string, wanted: string): string {
  const [left, right] = [file.split('/'), wanted.split('/')];
  const count = left.findLastIndex((segment, index) => segment !== right[index]) + 1;
  return `Rename ${left.slice(0, count).join('/')} to ${right.slice(0, count).join('/')}.`;
}
