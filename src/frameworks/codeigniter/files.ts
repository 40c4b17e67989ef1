import { posix } from 'node:path';
import { memoize } from '../../collections.js';
import { foldCase } from '../../php/names.js';
import { type DeclaredClass, methodOf } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import { hasModifier } from '../../php/syntax/nodes.js';
import type { Advice, Review } from '../advice.js';
import { descendsFrom, holdFor, lineOf, spellsConstant } from '../lineage.js';

const ROUTED = /(^|\/)controllers\//;
const LOADED = /(^|\/)(models|libraries|core|hooks|migrations|database)\//;
const FIRST_WITHOUT_PHP4_CONSTRUCTORS = 800;

/** CodeIgniter has no autoloader. It includes a file by the path that a URL, a setting or a call of its loader gives. */
export function* reviewFiles({ program, subjects, php }: Review): Generator<Advice> {
  for (const subject of subjects) {
    const reason = reasonToStay(program, subject, subject.from);
    if (reason !== undefined) yield { subject, kind: 'stay', reason };
    const constructor = php < FIRST_WITHOUT_PHP4_CONSTRUCTORS ? methodOf(subject, subject.from) : undefined;
    const isHidden = hasModifier(constructor, 'private') || hasModifier(constructor, 'protected');
    if (
      !constructor ||
      isHidden ||
      methodOf(subject, '__construct') ||
      !descendsFrom(program, subject, 'CI_Controller')
    )
      continue;
    const danger = `In a namespace, ${lineOf(constructor)} is no constructor, so CodeIgniter would route to it. Name it __construct.`;
    yield holdFor(subject, danger);
  }
}

/** Its loader and its router never see a namespace, whether or not they are in the program. */
export function asksForOldName(program: Program, member: DeclaredClass, oldName: string): string | undefined {
  const isLoaded = usesCodeIgniter(program) && reasonToStay(program, member, oldName) !== undefined;
  return isLoaded ? `CodeIgniter asks for ${oldName}, a name that it makes of a path.` : undefined;
}

export const usesCodeIgniter = memoize((program: Program): boolean => {
  const { files } = program;
  const isGuarded = spellsConstant(program, 'BASEPATH');
  return isGuarded || files.own.some(({ facts }) => facts.classes.some(({ parent }) => parent?.startsWith('CI_')));
});

function reasonToStay(program: Program, member: DeclaredClass, oldName: string): string | undefined {
  const path = `${posix.basename(program.root)}/${member.file.path}`;
  if (ROUTED.test(path)) return 'CodeIgniter routes by the files in controllers/';
  const fileName = foldCase(posix.basename(path, '.php'));
  const isLoaded = [fileName, `ci_${fileName}`].includes(foldCase(oldName)) && LOADED.test(path);
  return isLoaded || descendsFrom(program, member, 'CI_Migration') ? 'CodeIgniter finds it by its file' : undefined;
}
