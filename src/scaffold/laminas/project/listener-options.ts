import picomatch from 'picomatch';
import { leavesProject } from '../../../changes/paths.js';
import type { Tree } from '../../../changes/tree.js';
import { placeNamedBy, type StartUp } from '../../../frameworks/laminas/start-up.js';
import type { ConfigFile, Located } from '../../../php/config/config-file.js';
import { stringOf } from '../../../php/config/values.js';
import { UNKNOWN_PART } from '../../../php/patterns.js';
import { folderOf, joinPath } from '../../../project/walk.js';

export const LISTENER_OPTIONS = 'module_listener_options';

/** Where an application looks for its modules, its settings and its caches. */
export class ListenerOptions {
  constructor(
    private readonly tree: Tree,
    private readonly config: ConfigFile,
    private readonly startUp: StartUp,
  ) {}

  /** The project's own folders that hold modules. One with a `name` is that module's folder. */
  modulePaths(): { name: string | undefined; folder: string }[] {
    return (this.places('module_paths') ?? []).flatMap(({ key, place }) =>
      !place || place.includes(UNKNOWN_PART) || /(^|\/)vendor(\/|$)/.test(place) ? [] : { name: key, folder: place },
    );
  }

  /** Undefined unless it is named, and inside the project. */
  cacheFolder(): string | undefined {
    const found = this.config.find(LISTENER_OPTIONS, 'cache_dir');
    const place = found.status === 'found' ? this.placeOf(found) : undefined;
    return place?.includes(UNKNOWN_PART) ? undefined : place;
  }

  get usualSettingsFolder(): string {
    return joinPath(folderOf(this.startUp.configFile), 'autoload');
  }

  /** The files that override the modules' config, with the .dist files that such files are copied from. */
  settingsFiles(): string[] {
    const patterns = [...(this.settingsPatterns() ?? []), `${this.usualSettingsFolder}/{,*.}{global,local}.php`];
    const files = patterns.flatMap((pattern) => {
      const names = this.tree.namesIn(folderOf(pattern)).map((name) => joinPath(folderOf(pattern), name));
      return names.filter((file) => picomatch.isMatch(file.replace(/\.dist$/, ''), pattern));
    });
    return [...new Set(files)];
  }

  /** A folder from which NAME.global.php and NAME.local.php are read. Where only running would tell, the usual one. */
  settingsFolder(): string | undefined {
    const patterns = this.settingsPatterns();
    if (!patterns) return this.usualSettingsFolder;
    const isRead = (folder: string): boolean =>
      ['global', 'local'].every((scope) => picomatch.isMatch(`${folder}/name.${scope}.php`, patterns));
    return patterns.map(folderOf).find(isRead);
  }

  private settingsPatterns(): string[] | undefined {
    const places = this.places('config_glob_paths');
    const patterns = places?.flatMap(({ place }) => place?.replaceAll(UNKNOWN_PART, '*') ?? []);
    return patterns?.length === places?.length ? patterns : undefined;
  }

  /** Undefined if the list is computed. */
  private places(option: string): { key: string | undefined; place: string | undefined }[] | undefined {
    const found = this.config.find(LISTENER_OPTIONS, option);
    if (found.status === 'missing' && !found.value.isPartial) return [];
    if (found.status !== 'found' || found.value.kind !== 'array') return undefined;
    return found.value.entries.map(({ key, value }) => ({
      key: stringOf(key),
      place: this.placeOf({ ...found, value }),
    }));
  }

  private placeOf({ document, value }: Located): string | undefined {
    const place = placeNamedBy(document.file, document.root.tree.nodeAt(value), this.startUp.constants);
    return place === undefined || leavesProject(place) ? undefined : place;
  }
}
