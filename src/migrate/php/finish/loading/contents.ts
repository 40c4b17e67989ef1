import { contains } from '../../../../changes/text-edits.js';
import type { ClassIndex } from '../../../../php/class-index.js';
import type { Statement } from '../../../../php/facts/facts.js';
import { LEGACY_AUTOLOAD } from '../../../../php/legacy-map.js';
import { foldCase } from '../../../../php/names.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import { placeOf } from '../../migration.js';
import type { Includes } from './includes.js';

const EFFECTS: Partial<Record<Statement['kind'], string>> = {
  function: 'declares a function',
  const: 'declares a constant',
  setup: 'defines a constant or changes a setting',
  markup: 'prints text',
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

/** Works out what a file and the files that it includes do when they load. */
export class Contents {
  private readonly loads = new Map<string, Load>();
  private readonly effects = new Map<PhpFile, string | undefined>();

  constructor(
    private readonly includes: Includes,
    private readonly classes: ClassIndex,
  ) {}

  loadOf(path: string): Load {
    const known = this.loads.get(path);
    if (known) return known;
    const load: Load = { classes: [], ancestors: [], loadsShims: false };
    this.loads.set(path, load);
    const included = this.closureOf(path);
    load.loadsShims = included.delete(LEGACY_AUTOLOAD);
    for (const place of included) {
      const file = this.includes.fileAt(place);
      load.effect ??= file ? this.effectOf(file) : `${place} cannot be read`;
      for (const declaration of file?.facts.classes.filter(({ placement }) => placement !== 'stub') ?? []) {
        const aliases =
          file?.facts.aliases.filter(({ original }) => foldCase(original) === foldCase(declaration.name)) ?? [];
        load.classes.push({
          file: place,
          names: [...new Set([declaration.name, ...aliases.map(({ alias }) => alias)])],
        });
        for (const above of this.classes.ancestorsOf(declaration).flatMap((name) => this.classes.all(name))) {
          const brought = this.closureOf(above.file.path);
          // Such a circle of requires only works if it is entered at the right file.
          if (above.file.path !== place && brought.has(place))
            load.effect ??= `${above.file.path} requires its own subclass`;
          if (included.has(above.file.path)) continue;
          load.ancestors.push(above.declaration.name, ...above.file.facts.aliases.map(({ alias }) => alias));
          brought.delete(LEGACY_AUTOLOAD);
          for (const other of [...brought].flatMap((each) => this.includes.fileAt(each) ?? []))
            load.effect ??= this.effectOf(other);
        }
      }
    }
    return load;
  }

  private closureOf(path: string): Set<string> {
    const paths = new Set([path]);
    for (const place of paths) {
      const file = place === LEGACY_AUTOLOAD ? undefined : this.includes.fileAt(place);
      for (const include of file?.facts.includes ?? []) {
        const target = file && !include.isInFunction ? this.includes.targetOf(file, include) : undefined;
        if (target !== undefined) paths.add(target);
      }
    }
    return paths;
  }

  private effectOf(file: PhpFile): string | undefined {
    if (!this.effects.has(file)) {
      const { source, facts } = file;
      const active = facts.statements.find((statement) => !this.isInert(statement, file));
      const effect =
        active &&
        `${placeOf(file, active.start)} ${EFFECTS[active.kind] ?? (active.kind === 'include' ? 'includes a file that is not known' : 'runs code')}`;
      this.effects.set(file, source.startsWith('<?') ? effect : `${file.path}:1 prints text`);
    }
    return this.effects.get(file);
  }

  private isInert(statement: Statement, file: PhpFile): boolean {
    const { source, facts } = file;
    switch (statement.kind) {
      case 'class':
      case 'use':
      case 'declare':
        return true;
      case 'markup':
        return /^\?>(\r?\n)?(<\?(php)?)?$/i.test(
          source.slice(
            statement.start,
            statement === facts.statements.at(-1) && !source.includes('<?', statement.start)
              ? undefined
              : statement.end,
          ),
        );
      case 'include':
        return facts.includes.some(
          (include) => include.start === statement.start && this.includes.targetOf(file, include) !== undefined,
        );
      default: {
        const isOwn = (name: string): boolean =>
          facts.classes.some((declaration) => foldCase(declaration.name) === foldCase(name));
        const isShim = facts.aliases.some(
          (alias) => alias.statement?.start === statement.start && isOwn(alias.original),
        );
        return (
          isShim ||
          facts.classes.some((declaration) => declaration.placement === 'stub' && contains(statement, declaration))
        );
      }
    }
  }
}
