import { posix } from 'node:path';
import { MENTION } from '../../php/facts/mentions.js';
import { placeOf } from '../../php/facts/php-file.js';
import { type Cargo, cargoOf } from '../../php/program/flow/cargo.js';
import type { Program } from '../../php/program/program.js';
import type { Advice, Review, Subject } from '../advice.js';
import { pinDerived } from '../derived-names.js';
import { descendsFrom, findProperty, holdFor, lineOf, readerOf, subjectsUnder } from '../lineage.js';
import { argumentsTo, configWith, mentionsOutside } from './usage.js';

const BOOTSTRAP = 'Zend_Application_Bootstrap_BootstrapAbstract';
const MODULE_BOOTSTRAP = 'Zend_Application_Module_Bootstrap';

export function* reviewBootstraps(review: Review): Generator<Advice> {
  const { program } = review;
  const bootstraps = subjectsUnder(review, BOOTSTRAP, MODULE_BOOTSTRAP, 'Zend_Application_Bootstrap_Bootstrap');
  if (bootstraps.length === 0) return;
  yield* pinDerived(review, {
    what: 'module name',
    base: MODULE_BOOTSTRAP,
    method: 'getModuleName',
    property: '_moduleName',
    derive: (name) => /^([a-z][a-z\d]*)_/i.exec(name)?.[1] ?? name,
  });
  const reader = readerOf(program, 'Zend_Application_Resource_Modules', 'init');
  const reason = `${reader.place} tells by its name that the application's bootstrap is a module's too, and would run it again. Give the application a bootstrap of its own.`;
  for (const subject of bootstraps) {
    yield {
      subject,
      kind: 'stay',
      reason: 'the framework loads forms, models and plug-ins from the folder of a bootstrap',
    };
    const isMain = !subject.declaration.isAbstract && !descendsFrom(program, subject, MODULE_BOOTSTRAP);
    if (isMain && !reader.getsOldNames && isNamedForModule(program, subject)) yield holdFor(subject, reason);
  }
}

function isNamedForModule({ classes, disk }: Program, { from, file }: Subject): boolean {
  const module = /^([^_]+)_Bootstrap$/.exec(from)?.[1];
  if (module === undefined) return false;
  if (module === 'Default' || disk.exists(posix.join(posix.dirname(file.path), 'controllers'))) return true;
  return classes.own().all.some(({ name }) => name.startsWith(`${module}_`) && name.endsWith('Controller'));
}

/** A resource that the plug-in loader finds keeps the name that it was asked for. Any other is named after its class. */
export function* reviewResources(review: Review): Generator<Advice> {
  const { program } = review;
  const resources = subjectsUnder(
    review,
    'Zend_Application_Resource_Resource',
    'Zend_Application_Resource_ResourceAbstract',
  );
  if (resources.length === 0) return;
  const reader = readerOf(program, BOOTSTRAP, '_resolvePluginResourceName');
  for (const subject of reader.getsOldNames ? [] : resources) {
    const place = findProperty(program, subject, '_explicitType')?.value
      ? undefined
      : placeRegistering(program, subject.from);
    const reason = `${reader.place} names the resource after its class when it is registered as in ${place}. Give it a public $_explicitType.`;
    if (place) yield holdFor(subject, reason);
  }
}

/** Where it may be registered as an object, or by the name of its class. */
function placeRegistering(program: Program, name: string): string | undefined {
  const [creation] = mentionsOutside(program, MENTION.call(name));
  const mayBeIt = ({ form, type, isExact }: Cargo): boolean =>
    type === name || (form === 'object' && !isExact && creation !== undefined);
  const argument = argumentsTo(program, 0, 'registerPluginResource').find((each) =>
    cargoOf(each, program).some(mayBeIt),
  );
  const node = argument ?? mentionsOutside(program, MENTION.string(name))[0];
  if (node) return lineOf(node);
  for (const file of program.files.own) {
    const constant = file.facts.references.find((each) => each.role === 'name' && each.name === name);
    if (constant) return placeOf(file, constant.start);
  }
  return configWith(program, name);
}
