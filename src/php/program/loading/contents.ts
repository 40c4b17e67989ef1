import { spansIn } from '../../../changes/text-edits.js';
import { memoize, memoizeByName } from '../../../collections.js';
import type { Statement } from '../../facts/facts.js';
import { type PhpFile, placeOf } from '../../facts/php-file.js';
import { LEGACY_AUTOLOAD } from '../../legacy-map.js';
import { classesIn, type DeclaredClass, namesOf } from '../classes.js';
import type { ProgramParts } from '../knowledge.js';

const EFFECTS: Partial<Record<Statement['kind'], string>> = {
  function: 'declares a function',
  const: 'declares a constant',
  setup: 'defines a constant or changes a setting',
  markup: 'prints text',
  include: 'includes a file that is not known',
};

/** A class that a file brings along, with every name that it has. */
export interface LoadedClass {
  file: string;
  /** The declared name first. */
  names: string[];
}

/** What including a file does. */
export interface Load {
  classes: LoadedClass[];
  /** Names that only come along because a class descends from them. */
  ancestors: string[];
  loadsShims: boolean;
  /** The first thing that it does besides loading classes. */
  effect?: string;
}

/** The text that a stretch of markup prints. PHP drops one line end after `?>`. */
export function printedBy(file: PhpFile, markup: Statement): string {
  const next = file.root.tree.nodeAt({ start: markup.end - 1, end: markup.end });
  const end = next.type === 'php_tag' ? next.start : file.source.length;
  return file.source.slice(markup.start + '?>'.length, end).replace(/^\r?\n/, '');
}

/** Works out what a file and the files that it includes do when they load. */
export class Contents {
  constructor(private readonly program: ProgramParts) {}

  readonly loadOf = memoizeByName((path): Load => {
    const { files, classes } = this.program;
    const included = this.closureOf(path);
    const load: Load = { classes: [], ancestors: [], loadsShims: included.has(LEGACY_AUTOLOAD) };
    for (const place of included) {
      if (place === LEGACY_AUTOLOAD) continue;
      const file = files.at(place);
      load.effect ??= file ? this.effectOf(file) : `${place} cannot be read`;
      for (const member of file ? classesIn(file) : []) {
        load.classes.push({ file: place, names: namesOf(member) });
        for (const above of classes.withAncestors(member).slice(1)) this.addAncestor(load, above, place, included);
      }
    }
    return load;
  });

  /** Whether a file requires another, or else everything that includes it does. */
  brings(file: PhpFile, target: string, asking: Set<PhpFile> = new Set()): boolean {
    if (asking.has(file) || this.reachedFrom(file).has(target)) return true;
    const includers = this.program.includes.includersOf(file.path);
    asking.add(file);
    return includers.length > 0 && includers.every((includer) => this.brings(includer, target, asking));
  }

  private readonly reachedFrom = memoize((start: PhpFile) => {
    const { includes } = this.program;
    return includes.closureOf([start.path], (file, include) =>
      include.isInFunction && file !== start ? [] : includes.targetsOf(file, include),
    );
  });

  private readonly closureOf = memoizeByName((path) => {
    const { includes } = this.program;
    return includes.closureOf([path], (file, include) =>
      include.isInFunction || file.path === LEGACY_AUTOLOAD ? [] : includes.targetOf(file, include),
    );
  });

  private addAncestor(load: Load, { file, declaration }: DeclaredClass, child: string, included: Set<string>): void {
    const brought = this.closureOf(file.path);
    // Such a circle of requires only works if it is entered at the right file.
    if (file.path !== child && brought.has(child)) load.effect ??= `${file.path} requires its own subclass`;
    if (included.has(file.path)) return;
    load.ancestors.push(declaration.name, ...file.facts.aliases.map(({ alias }) => alias));
    for (const place of brought) {
      const other = place === LEGACY_AUTOLOAD ? undefined : this.program.files.at(place);
      load.effect ??= other && this.effectOf(other);
    }
  }

  private readonly effectOf = memoize((file: PhpFile): string | undefined => {
    if (file.facts.openTag?.start !== 0) return `${file.path}:1 prints text`;
    const active = file.facts.statements.find((statement) => !this.isInert(statement, file));
    return active && `${placeOf(file, active.start)} ${EFFECTS[active.kind] ?? 'runs code'}`;
  });

  private isInert(statement: Statement, file: PhpFile): boolean {
    const { classes, includes, aliases } = file.facts;
    switch (statement.kind) {
      case 'class':
      case 'use':
      case 'declare':
        return true;
      case 'markup':
        return printedBy(file, statement) === '' && !file.source.endsWith('<?=', statement.end);
      case 'include':
        return spansIn(statement, includes).some(
          (include) => include.start === statement.start && this.program.includes.targetOf(file, include) !== undefined,
        );
      default: {
        const isOwn = (name: string): boolean => this.program.classes.in(file.path, name) !== undefined;
        const isShim = spansIn(statement, aliases).some(
          (alias) => alias.statement?.start === statement.start && isOwn(alias.original),
        );
        return isShim || spansIn(statement, classes).some(({ placement }) => placement === 'stub');
      }
    }
  }
}
