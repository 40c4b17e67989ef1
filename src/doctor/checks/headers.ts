import { applyEdits, lineAt, replace } from '../../changes/text-edits.js';
import { groupBy } from '../../collections.js';
import type { PhpFile, UnreadableFile } from '../../php/facts/php-file.js';
import { fromSource } from '../../php/literals.js';
import { foldCase, namespaceOf, shortNameOf } from '../../php/names.js';
import { isSideFile } from '../../php/php-files.js';
import type { Program } from '../../php/program/program.js';
import type { Import, NamespaceBlock } from '../../php/scope.js';
import { topLevelOf } from '../../php/syntax/namespaces.js';
import { tryToParse } from '../../php/syntax/parser.js';
import { type Diagnosis, error, placeAt } from '../diagnosis.js';
import { removalOf } from '../repairs.js';

/** The `namespace`, `use` and `declare` statements for which PHP refuses a whole file. */
export function checkHeaders({ files }: Program): Diagnosis[] {
  return files.own.flatMap((file) =>
    isSideFile(file.path)
      ? []
      : [
          ...absoluteNamespace(file),
          ...notFirst(file),
          ...nestedImports(file),
          ...file.facts.blocks.flatMap((block) => clashingImports(file, block)),
        ],
  );
}

/** `namespace \Shop;` parses as the name of a constant. */
function absoluteNamespace(file: PhpFile): Diagnosis[] {
  const statements = file.facts.statements.filter(
    ({ kind, start }) => kind === 'code' && /n/i.test(file.source.charAt(start)),
  );
  return statements.flatMap((statement) => {
    const [name] = file.nodeAt(statement).children;
    if (name?.type !== 'relative_name' || name.parent?.type !== 'expression_statement') return [];
    const namespace = name.text.slice(name.text.indexOf('\\') + 1);
    return error('invalid-header', placeAt(file, name.start), {
      message: `\`${fromSource(name.text)}\` declares no namespace: the name there cannot start with a backslash.`,
      fix: `Write \`namespace ${fromSource(namespace)};\`.`,
      repair: (repairs) => repairs.edit(file.path, replace(name, `namespace ${namespace}`)),
      ...inNamespace(file, namespace),
    });
  });
}

/** A `namespace` or `use` whose name is written like a path. The file has no tree, but gets one once that is mended. */
export function misspelledHeader({ classes }: Program, { path, source }: UnreadableFile): Diagnosis | undefined {
  const edits = [...source.matchAll(/(?<=^(?:<\?php)?[ \t]*(namespace|use) +)[\w\\/]+(?=\s*[;{]| +as )/gm)].flatMap(
    ({ 0: written, 1: keyword, index }) => {
      const name = written.split(/[\\/]/).filter(Boolean).join('\\');
      const isRight = (keyword === 'use' ? written.replace(/^\\|\\$/g, '') : written) === name;
      return isRight ? [] : { ...replace({ start: index, end: index + written.length }, name), keyword, written };
    },
  );
  const [first] = edits;
  if (!first || !tryToParse(applyEdits(source, edits))) return undefined;
  const { keyword, written, text, start } = first;
  return error(
    'invalid-header',
    { file: path, line: lineAt(source, start) },
    {
      message: `PHP refuses \`${keyword} ${written}\`: backslashes join the parts of a name, and stand only between them.`,
      fix: `Write \`${keyword} ${text}\`.`,
      repair: (repairs) => repairs.edit(path, ...edits),
      names: classes.providedBy(path).map(({ name }) => (keyword === 'use' ? name : `${text}\\${shortNameOf(name)}`)),
      voids: true,
    },
  );
}

/** Such a file's classes are missing for this one cause. */
function inNamespace({ path, facts }: PhpFile, namespace: string): Pick<Diagnosis, 'names' | 'covers' | 'voids'> {
  const names = facts.classes.map(({ name }) => fromSource(`${namespace}\\${shortNameOf(name)}`));
  return { names, covers: ({ file }) => file === path, voids: true };
}

function notFirst(file: PhpFile): Diagnosis[] {
  const { path, source, facts } = file;
  const [block] = facts.blocks;
  const strict = facts.statements.find(
    (statement) => statement.kind === 'declare' && /strict_types/i.test(file.nodeAt(statement).text),
  );
  const namespace = block?.headerEnd === undefined ? undefined : block;
  const lead = { start: /^#!.*\n/.exec(source)?.[0].length ?? 0, end: facts.openTag?.start ?? 0 };
  const [word, start] = strict ? ['declare(strict_types=…)', strict.start] : ['namespace', namespace?.start];
  if (start !== undefined && lead.start < lead.end) {
    const text = source.slice(lead.start, lead.end);
    const isBlank = /^(\xef\xbb\xbf)?\s*$/.test(text);
    const what = text.startsWith('\xef\xbb\xbf') ? 'A byte order mark' : isBlank ? 'White space' : 'Text';
    const diagnosis = error('invalid-header', placeAt(file, start), {
      message: `${what} stands before \`<?php\`, and nothing may be printed before \`${word}\`.`,
      fix: 'Let the file begin with `<?php`.',
      repair: isBlank ? (repairs) => repairs.edit(path, replace(lead, '')) : undefined,
    });
    return [diagnosis];
  }
  const early = facts.statements.find(({ kind }) => kind !== 'declare');
  const isStrictLate = strict && Math.min(early?.start ?? Infinity, namespace?.start ?? Infinity) < strict.start;
  const late = isStrictLate ? strict : early && namespace && early.start < namespace.start ? namespace : undefined;
  if (!late) return [];
  const diagnosis = error('invalid-header', placeAt(file, late.start), {
    message: `\`${isStrictLate ? word : 'namespace'}\` must be the first statement of its file${isStrictLate ? '' : ', after any `declare`'}.`,
    fix: `Move it above line ${lineAt(source, Math.min(early?.start ?? Infinity, namespace?.start ?? Infinity))}.`,
    ...(isStrictLate ? {} : inNamespace(file, namespace?.name ?? '')),
  });
  return [diagnosis];
}

function nestedImports(file: PhpFile): Diagnosis[] {
  const imports = file.root.descendants('namespace_use_declaration');
  const topLevel = new Set(imports.length > 0 ? topLevelOf(file.root) : []);
  return imports
    .filter((statement) => !topLevel.has(statement))
    .map(({ start }) =>
      error('invalid-header', placeAt(file, start), {
        message: 'A `use` that imports a name cannot stand inside a function or a block.',
        fix: 'Move it to the top of the file.',
        voids: true,
      }),
    );
}

function clashingImports(file: PhpFile, block: NamespaceBlock): Diagnosis[] {
  const groups = groupBy(block.imports, ({ kind, alias }) => `${kind} ${kind === 'const' ? alias : foldCase(alias)}`);
  const isSame = (one: string, other: string): boolean => foldCase(one) === foldCase(other);
  return [...groups.values()].flatMap(([first, second]) => {
    const { classes, globals } = file.facts;
    const declared = (first.kind === 'class' ? classes : globals.filter(({ kind }) => kind === first.kind)).find(
      ({ name }) =>
        isSame(namespaceOf(name), block.name) &&
        (first.kind === 'const' ? shortNameOf(name) === first.alias : isSame(shortNameOf(name), first.alias)),
    );
    const isInBlock = declared && declared.start < block.end && declared.start > block.start;
    if (isInBlock && !isSame(declared.name, first.name))
      return clash(file, first, `the file declares ${declared.name}`);
    if (!second) return [];
    if (!isSame(first.name, second.name)) return clash(file, second, `an earlier one imports ${first.name}`);
    const isAlone = block.imports.filter(({ statement }) => statement.start === second.statement.start).length === 1;
    const canRemove = isAlone && file.source[second.statement.end - 1] === ';';
    return error('import-clash', placeAt(file, second.start), {
      message: `${fromSource(second.name)} is imported twice, which PHP refuses.`,
      fix: 'Remove this one.',
      repair: canRemove ? (repairs) => repairs.edit(file.path, removalOf(file.source, second.statement)) : undefined,
    });
  });
}

function clash(file: PhpFile, { start, name, alias }: Import, rival: string): Diagnosis {
  const free = `${shortNameOf(namespaceOf(name)) || 'Base'}${alias}`;
  return error('import-clash', placeAt(file, start), {
    message: fromSource(`This \`use\` gives ${name} the name ${alias}, which is taken: ${rival}.`),
    fix: fromSource(`Import it as \`${name} as ${free}\` and write ${free} where it is meant, or remove the import.`),
    voids: true,
  });
}
