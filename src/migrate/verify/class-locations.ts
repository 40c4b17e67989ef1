import path from 'node:path';
import type { ProgressListener } from '../../changes/plan.js';
import { contains, lineAt } from '../../changes/text-edits.js';
import { Tree } from '../../changes/tree.js';
import { foldCase } from '../../php/names.js';
import { SOURCE_ENCODING } from '../../php/syntax/parser.js';
import { type PhpFile, readPhpFiles } from '../../php/facts/read-files.js';
import { decodeText } from '../../project/text.js';
import type { LoaderSettings } from './class-loader.js';

/** The calls that a file of declarations makes when it loads. Any other may be the start of a program. */
const HARMLESS_CALL =
  /^(if|elseif|array|isset|(class|interface|trait|enum|function|method|file)_exists|class_alias|defined?|dirname|realpath|is_file|(require|include)(_once)?|[gs]et_include_path|version_compare|phpversion|extension_loaded|spl_autoload_register|trigger_error|sprintf|die|exit)$/i;

/** A class with a namespaced name. */
export interface NamespacedClass {
  name: string;
  /** The global name that it also has, unless its shim is gone. */
  oldName?: string;
  file: string;
  line: number;
  isConditional: boolean;
  /** Whether loading its file does more than declare things. */
  runsCode: boolean;
}

/** The classes of a folder's PHP files, and where each name can be loaded from. */
export class ClassLocations {
  private readonly filesByName = new Map<string, string>();
  private readonly includePath = new Set<string>();

  private constructor(
    private readonly root: string,
    private readonly files: readonly PhpFile[],
  ) {
    for (const { path: file, facts } of files) {
      const declared = facts.classes.flatMap(({ name, placement }) => (placement === 'stub' ? [] : name));
      for (const name of [...declared, ...facts.aliases.map(({ alias }) => alias)].map(textOfName)) {
        // Old code includes classes by their PSR-0 paths, and counts on the include path for it.
        const psr0Path = `/${name.replace(/[\\_]/g, '/')}.php`;
        const isAtPsr0Path = `/${file}`.endsWith(psr0Path);
        if (isAtPsr0Path && name.includes('_')) this.includePath.add(`/${file}`.slice(0, -psr0Path.length));
        if (isAtPsr0Path || !this.fileOf(name)) this.filesByName.set(foldCase(name), file);
      }
    }
  }

  static async read(root: string, paths: readonly string[], onProgress?: ProgressListener): Promise<ClassLocations> {
    return new ClassLocations(root, (await readPhpFiles(new Tree(root), paths, onProgress)).files);
  }

  fileOf(name: string): string | undefined {
    return this.filesByName.get(foldCase(name));
  }

  loaderSettings(): Pick<LoaderSettings, 'classes' | 'includePath'> {
    return {
      classes: Object.fromEntries([...this.filesByName].map(([name, file]) => [name, path.join(this.root, file)])),
      includePath: [...this.includePath].map((folder) => path.join(this.root, folder)),
    };
  }

  /** Held classes too, whose namespaced name is the alias. */
  namespacedClasses(): NamespacedClass[] {
    return this.files.flatMap((file) =>
      file.facts.classes.flatMap((declaration) => {
        const aliases = file.facts.aliases.filter(({ original }) => foldCase(original) === foldCase(declaration.name));
        const names = [declaration.name, ...aliases.map(({ alias }) => alias)].map(textOfName);
        const name = names.find((candidate) => candidate.includes('\\'));
        if (name === undefined || declaration.placement === 'stub') return [];
        return {
          name,
          oldName: names.find((candidate) => !candidate.includes('\\')),
          file: file.path,
          line: lineAt(file.source, declaration.nameSpan.start),
          isConditional: declaration.placement !== 'top',
          runsCode: runsCode(file),
        };
      }),
    );
  }
}

/** Facts hold a name as bytes, and arguments and JSON take text. */
function textOfName(name: string): string {
  return decodeText(name, Buffer.from(name, SOURCE_ENCODING)).text;
}

function runsCode({ source, facts }: PhpFile): boolean {
  return facts.statements.some((statement) => {
    if (statement.kind !== 'code') return false;
    const declarations = [...facts.classes, ...facts.globals].filter((span) => contains(statement, span));
    const code = declarations
      .reduce(
        (text, { start, end }) => text.replace(source.slice(start, end), ''),
        source.slice(statement.start, statement.end),
      )
      .replace(/'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\/\*.*?\*\/|(?:\/\/|#)[^\n]*/gs, '');
    const calls = [...code.matchAll(/((?:->|::|\$)?\w+)\s*\(/g)];
    return /`|\bnew\b/i.test(code) || calls.some(([, name = '']) => !HARMLESS_CALL.test(name));
  });
}
