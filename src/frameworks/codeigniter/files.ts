import { posix } from 'node:path';
import { MENTION } from '../../php/facts/mentions.js';
import { methodOf } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import { hasModifier } from '../../php/syntax/nodes.js';
import type { Advice, Review, Subject } from '../advice.js';
import { descendsFrom } from '../lineage.js';
import { placeAt } from '../sightings.js';

const ROUTED = /(^|\/)controllers\//;
const LOADED = /(^|\/)(models|libraries|core|hooks|migrations|database)\//;
const FIRST_WITHOUT_PHP4_CONSTRUCTORS = 800;

/** CodeIgniter has no autoloader. It includes a file by the path that a URL, a setting or a call of its loader gives. */
export function* reviewFiles({ program, subjects, php }: Review): Generator<Advice> {
  if (!usesCodeIgniter(program)) return;
  for (const subject of subjects) {
    const reason = reasonToStay(program, subject);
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
    const danger = `In a namespace, ${placeAt(constructor)} is no constructor, so CodeIgniter would route to it. Name it __construct.`;
    yield { subject, kind: 'hold', hold: { code: 'name-read-outside', reason: danger } };
  }
}

function usesCodeIgniter({ files }: Program): boolean {
  const isGuarded = files.mentioning(MENTION.string('BASEPATH')).length > 0;
  return isGuarded || files.own.some(({ facts }) => facts.classes.some(({ parent }) => parent?.startsWith('CI_')));
}

function reasonToStay(program: Program, subject: Subject): string | undefined {
  const path = `${posix.basename(program.root)}/${subject.file.path}`;
  if (ROUTED.test(path)) return 'CodeIgniter routes by the files in controllers/';
  if (descendsFrom(program, subject, 'CI_Migration')) return 'CodeIgniter finds it by its file';
  const fileName = posix.basename(path, '.php').toLowerCase();
  const isNamedLikeIt = [fileName, `ci_${fileName}`].includes(subject.from.toLowerCase());
  return isNamedLikeIt && LOADED.test(path) ? 'CodeIgniter finds it by its file' : undefined;
}
