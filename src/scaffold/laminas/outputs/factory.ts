import path from 'node:path';
import { projectPath } from '../../../changes/paths.js';
import { ModwrightError } from '../../../errors.js';
import { openProgram } from '../../../frameworks/index.js';
import { lineOf, type Lookup } from '../../../php/config/config-file.js';
import { ClassName } from '../../../php/config/print.js';
import { stringOf } from '../../../php/config/values.js';
import type { ClassDeclaration } from '../../../php/facts/facts.js';
import { PhpFile } from '../../../php/facts/php-file.js';
import { toSource } from '../../../php/literals.js';
import { foldCase, shortNameOf } from '../../../php/names.js';
import { classesIn, type DeclaredClass } from '../../../php/program/classes.js';
import type { Program } from '../../../php/program/program.js';
import { isInFolder } from '../../../project/walk.js';
import type { Requests } from '../../target.js';
import { ArgumentPlanner } from '../factory/arguments.js';
import { constructorOf } from '../factory/constructor.js';
import { Registry, type Section } from '../factory/sections.js';
import { writeFactory } from '../factory/write-factory.js';
import { notAnApplication } from '../project/application.js';
import type { Module } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { isInvokableFactory } from '../project/registration.js';
import { unparsable } from '../source/parse.js';

export async function addFactory({ subject: typed, inject }: Requests['factory'], project: Project): Promise<void> {
  if (project.workspace.kind !== 'application') throw notAnApplication(project.tree.root);
  const program = openProgram(project.tree);
  const member = findSubject(project, program, typed);
  const subject = member.declaration;
  if (subject.kind !== 'class' || subject.isAbstract) {
    const kind =
      subject.kind === 'class' ? 'an abstract class' : `${subject.kind === 'trait' ? 'a' : 'an'} ${subject.kind}`;
    throw new ModwrightError(
      'no-class',
      `${subject.name} is ${kind}, so no factory can build it.`,
      'Name a class that can be instantiated.',
    );
  }
  const module = hostOf(project, subject);
  const registry = new Registry(project, program);
  const section = registry.sectionOf(subject.name, member);
  const planner = new ArgumentPlanner(project, program, registry, member);
  const { lookups, passed } = await planner.plan(constructorOf(program, member), inject);
  const factory = await writeFactory(project, module, section.key, subject.name, lookups, passed);
  register(project, module, registry, section, subject.name, factory);
}

/** By its file, its full name with either slash, or the end of its name if only one class has it. */
function findSubject(project: Project, program: Program, typed: string): DeclaredClass {
  const { tree, workspace } = project;
  const name = typed.replaceAll('/', '\\').replace(/^\\|::class$/g, '');
  let found: DeclaredClass[];
  if (typed.endsWith('.php')) {
    const file = [projectPath(tree.root, path.resolve(workspace.cwd, typed)), typed].find((candidate) =>
      tree.exists(candidate),
    );
    found = file === undefined ? [] : classesAt(program, file);
    const namesake = found.filter((each) => shortNameOf(each.declaration.name) === path.basename(typed, '.php'));
    if (namesake.length > 0) found = namesake;
  } else {
    const exact = program.classLoadedFor(name);
    found = exact ? [exact] : searchModules(project, program, name);
  }
  const [first, second] = found;
  if (first && !second) return first;
  if (!first)
    throw new ModwrightError(
      'no-class',
      `There is no class ${typed} in this application.`,
      'Give its file, or its full name with "/" for "\\".',
    );
  throw new ModwrightError(
    'no-class',
    `${typed} can mean ${found.map((each) => each.declaration.name).join(' or ')}.`,
    'Give the full name, with "/" for "\\".',
  );
}

function searchModules(project: Project, program: Program, name: string): DeclaredClass[] {
  const wanted = foldCase(name);
  const folders = project.modules().map(({ sourceFolder }) => sourceFolder);
  // A shell eats unquoted backslashes, so a name that has lost them is recognised too.
  const matches = (full: string): boolean =>
    foldCase(`\\${full}`).endsWith(`\\${wanted}`) || foldCase(full.replaceAll('\\', '')) === wanted;
  return program.classes
    .own()
    .all.filter((each) => matches(each.name) && folders.some((folder) => isInFolder(folder, each.file)))
    .flatMap((each) =>
      classesAt(program, each.file).filter(({ declaration }) => declaration.name === toSource(each.name)),
    );
}

function classesAt({ files }: Program, path: string): DeclaredClass[] {
  const file = files.readingOf(path);
  if (file instanceof PhpFile) return classesIn(file);
  throw unparsable(path, file);
}

/** The module that gets the factory: the class's own, else the one that the user is in, else the first. */
function hostOf(project: Project, subject: ClassDeclaration): Module {
  const modules = project.modules();
  const here = `${projectPath(project.tree.root, project.workspace.cwd)}/`;
  const owner = modules
    .filter(({ name }) => subject.name.startsWith(`${name}\\`))
    .sort((one, other) => other.name.length - one.name.length)[0];
  return owner ?? modules.find(({ folder }) => here.startsWith(`${folder}/`)) ?? project.moduleNamed(modules[0]?.name);
}

function register(
  project: Project,
  module: Module,
  registry: Registry,
  section: Section,
  subject: string,
  factory: string,
): void {
  const key = new ClassName(subject);
  const existing = registry
    .find(subject)
    .filter((entry) => entry.section === section && /^(factories|invokables)$/.test(entry.kind));
  const places =
    existing.length > 0
      ? existing
      : [{ config: project.moduleConfig(module), keys: [section.key], kind: 'factories', name: subject }];
  for (const { config, keys, kind, name } of places) {
    project.report(
      config.set([...keys, 'factories', key], new ClassName(factory), (old) => isInvokableFactory(stringOf(old))),
    );
    const now = config.find(...keys, 'factories', key);
    if (now.status !== 'found') continue;
    if (stringOf(now.value) !== factory) {
      const reason = `${subject} has a factory here already, which is left as it is. To use the new one, replace that entry.`;
      project.workspace.askToAdd(now.document.file, lineOf(now), reason, `\\${subject}::class => \\${factory}::class,`);
    } else if (kind === 'invokables') {
      config.remove([...keys, kind], (entry) => stringOf(entry.value) === subject);
      if (isEmpty(config.find(...keys, kind))) config.remove(keys, (entry) => stringOf(entry.key) === kind);
      // Routes and callers go on using the name that the invokable had.
      if (name !== subject) project.report(config.set([...keys, 'aliases', name], key));
    }
  }
}

/** Comments inside count as content. */
function isEmpty(found: Lookup): boolean {
  return (
    found.status === 'found' &&
    found.value.kind === 'array' &&
    found.document.source.slice(found.value.inside.start, found.value.inside.end).trim() === ''
  );
}
