import { Flags } from '@oclif/core';
import type { MapRequest } from '../autoload/generate-map.js';
import type { MapPlan } from '../autoload/maps/plan-map.js';
import { UsageError } from '../errors.js';
import { type WriteFlags, type WriteResult, WritingCommand } from './writing-command.js';

export interface MapFlags extends WriteFlags {
  library: string | undefined;
  output: string | undefined;
  append: boolean | undefined;
  overwrite: boolean | undefined;
  check: boolean | undefined;
  exclude: string[] | undefined;
}

export interface MapResult extends WriteResult {
  /** The map, relative to the root. */
  file: string;
  /** Each class or template with its file, relative to the root. */
  entries: Record<string, string>;
}

/** A command that writes or checks a class map or a template map. */
export abstract class MapCommand extends WritingCommand {
  static override baseFlags = {
    ...WritingCommand.baseFlags,
    library: Flags.string({ char: 'l', description: 'The same as DIR.', helpValue: 'DIR' }),
    output: Flags.string({ char: 'o', description: 'Where to write the map. Default: in DIR.', helpValue: 'FILE' }),
    append: Flags.boolean({
      char: 'a',
      description: 'Add to an existing map, and keep its entries that work.',
      exclusive: ['overwrite'],
    }),
    overwrite: Flags.boolean({ char: 'w', description: 'Replace an existing map.' }),
    check: Flags.boolean({
      description: 'Write nothing, and exit with 1 if the map is stale.',
      exclusive: ['overwrite', 'append'],
    }),
    exclude: Flags.string({
      description: 'Leave out these files and folders. Repeatable.',
      helpValue: 'GLOB',
      multiple: true,
      multipleNonGreedy: true,
    }),
  };

  protected async generate(
    request: Pick<MapRequest, 'kind' | 'folder' | 'register' | 'view' | 'extensions'>,
    flags: MapFlags,
  ): Promise<MapResult> {
    if (request.folder !== undefined && flags.library !== undefined) {
      throw new UsageError('DIR and --library both name the folder.', 'Give one. --append adds a further folder.');
    }
    if (flags.output === '-') throw new UsageError('The map goes to a file.', '--dry-run and --json show it instead.');
    const [{ generateMap }, { fromSource }, { count }] = await Promise.all([
      import('../autoload/generate-map.js'),
      import('../php/literals.js'),
      import('../report/terminal.js'),
    ]);
    const plan = generateMap({
      ...request,
      cwd: process.cwd(),
      folder: request.folder ?? flags.library,
      output: flags.output,
      exclude: flags.exclude ?? [],
      mode: (['check', 'append', 'overwrite'] as const).find((mode) => flags[mode]) ?? 'update',
    });
    const { size } = plan.entries;
    const contents = request.kind === 'class' ? count(size, 'class', 'classes') : count(size, 'template');
    const result = flags.check
      ? await this.check(plan, flags)
      : await this.carryOut(plan, flags, [`Mapped ${contents}.`]);
    const entries = Object.fromEntries([...plan.entries].map(([key, file]) => [fromSource(key), file]).sort());
    return { ...result, file: plan.file, entries };
  }

  private async check({ tree, file, stale, findings }: MapPlan, flags: MapFlags): Promise<WriteResult> {
    const { formatFindings, printable } = await import('../report/terminal.js');
    const all = [...stale, ...findings];
    const verdict =
      stale.length > 0 ? 'is stale. The same command with --append in place of --check corrects it' : 'is up to date';
    this.print([...formatFindings(all), `${printable(file)} ${verdict}.`]);
    if (stale.length > 0) process.exitCode = 1;
    return this.resultOf({ root: tree.root, changes: [], findings: all }, false, flags);
  }
}
