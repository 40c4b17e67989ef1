import type { ConfigFile } from '../../../php/config/config-file.js';
import { entriesOf, stringOf } from '../../../php/config/values.js';
import { foldCase, shortNameOf } from '../../../php/names.js';
import type { DeclaredClass } from '../../../php/program/classes.js';
import type { Program } from '../../../php/program/program.js';
import type { Project } from '../project/project.js';

/** A key of the config that fills one container. */
export interface Section {
  key: string;
  /** The method of a `Module` class that returns the same. */
  method: string;
  /** The service name of its plugin manager. */
  manager?: string;
  /** Matches what its plugins extend or implement, after the framework's prefix. */
  bases?: RegExp;
}

export const SERVICES: Section = { key: 'service_manager', method: 'getServiceConfig' };
const CONTROLLERS: Section = {
  key: 'controllers',
  method: 'getControllerConfig',
  manager: 'ControllerManager',
  bases: /^Mvc\\(Console\\)?Controller\\Abstract|^Stdlib\\DispatchableInterface/,
};

const SECTIONS: Section[] = [
  SERVICES,
  {
    key: 'controller_plugins',
    method: 'getControllerPluginConfig',
    manager: 'ControllerPluginManager',
    bases: /^Mvc\\Controller\\Plugin\\/,
  },
  CONTROLLERS,
  { key: 'view_helpers', method: 'getViewHelperConfig', manager: 'ViewHelperManager', bases: /(^|\\)View\\Helper\\/ },
  {
    key: 'form_elements',
    method: 'getFormElementConfig',
    manager: 'FormElementManager',
    bases: /^Form\\(Form|Fieldset|Element)(Interface)?(\\|$)/,
  },
  {
    key: 'input_filters',
    method: 'getInputFilterConfig',
    manager: 'InputFilterManager',
    bases: /^InputFilter\\(Base|Collection)?InputFilter(Interface)?$/,
  },
  { key: 'validators', method: 'getValidatorConfig', manager: 'ValidatorManager', bases: /^(I18n\\)?Validator\\/ },
  { key: 'filters', method: 'getFilterConfig', manager: 'FilterManager', bases: /^(I18n\\)?Filter\\/ },
  { key: 'hydrators', method: 'getHydratorConfig', manager: 'HydratorManager', bases: /^(Stdlib\\)?Hydrator\\\w+$/ },
];

/** A place in a config that provides a class or a name. */
export interface Registration {
  section: Section;
  config: ConfigFile;
  /** The way to the section's array: its key, or nothing in a method of `Module`. */
  keys: string[];
  kind: 'factories' | 'invokables' | 'aliases' | 'services';
  /** The service's name, which an invokable can have apart from its class. */
  name: string;
}

/** What the application's own config registers, and where. */
export class Registry {
  private readonly registrations: (Registration & { className: string | undefined })[];
  readonly hasAbstractFactories: boolean;

  constructor(
    project: Project,
    private readonly program: Program,
  ) {
    const configs = project.allConfigs();
    const modules = project.modules();
    const places = SECTIONS.flatMap((section) => [
      ...configs.map((config) => ({ section, config, keys: [section.key] })),
      ...modules
        .filter(({ classFile }) => project.tree.readText(classFile)?.includes(section.method))
        .map(({ classFile }) => ({ section, config: project.config(classFile, section.method), keys: [] })),
    ]);
    this.registrations = places.flatMap((place) =>
      (['factories', 'invokables', 'aliases', 'services'] as const).flatMap((kind) =>
        entriesOf(place.config.get(...place.keys, kind)).flatMap(({ key, value }) => {
          const className = kind === 'invokables' ? stringOf(value) : undefined;
          const name = stringOf(key) ?? className;
          return name === undefined ? [] : { ...place, kind, name, className };
        }),
      ),
    );
    this.hasAbstractFactories = places.some(
      ({ config, keys }) => entriesOf(config.get(...keys, 'abstract_factories')).length > 0,
    );
  }

  find(name: string): Registration[] {
    return this.registrations.filter((entry) => entry.name === name || entry.className === name);
  }

  /** The one service whose name ends in this word, as `Shop\Cart` does for a parameter `$cart`. */
  namedLike(word: string): string | undefined {
    const names = this.registrations
      .filter(({ section, name }) => section === SERVICES && foldCase(shortNameOf(name)) === foldCase(word))
      .map(({ name }) => name);
    return new Set(names).size === 1 ? names[0] : undefined;
  }

  /** Where a class is registered already, else where its kind belongs. */
  sectionOf(name: string, member: DeclaredClass | undefined = this.program.classLoadedFor(name)): Section {
    const registered = this.find(name)[0]?.section;
    if (registered || !member) return registered ?? SERVICES;
    const lineage = this.program.lineageOf(member).members.map(({ declaration }) => declaration);
    const bases = lineage
      .flatMap(({ parent, interfaces }) => [parent ?? '', ...interfaces])
      .flatMap((base) => /^(?:Laminas|Zend)\\(.+)/.exec(base)?.[1] ?? []);
    const byBase = bases.flatMap((base) => SECTIONS.filter((section) => section.bases?.test(base)))[0];
    const byPlace = SECTIONS.find(({ key }) => key === 'view_helpers' && name.includes('\\View\\Helper\\'));
    return byBase ?? byPlace ?? (/\\Controller\\\w+Controller$/.test(name) ? CONTROLLERS : SERVICES);
  }
}
