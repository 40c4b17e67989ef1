import { posix } from 'node:path';
import { indentAt, insertAt, lineEndOf } from '../../changes/text-edits.js';
import { MENTION } from '../../php/facts/mentions.js';
import { quotePhp } from '../../php/names.js';
import { methodOf } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import { QUOTED_TYPES } from '../../php/syntax/node-types.js';
import { stringValueOf } from '../../php/syntax/strings.js';
import type { Advice, FileEdit, NewMember, Review, Subject } from '../advice.js';
import { pinDerived } from '../derived-names.js';
import { descendantsOf, findMethod, holdFor, oldNameOf, readerOf, signatureOf, subjectsUnder } from '../lineage.js';
import { argumentsTo, keepComparisons } from './usage.js';

const ACTION_HELPER = 'Zend_Controller_Action_Helper_Abstract';
/** What the view renderer registers for a module, by the folder in `views/`. */
const VIEW_PLUGINS = { helpers: 'Helper', filters: 'Filter' };

/** The front controller finds a plug-in by the name of its class. */
export function* reviewPlugins(review: Review): Generator<Advice> {
  const { program } = review;
  const plugins = subjectsUnder(review, 'Zend_Controller_Plugin_Abstract');
  if (plugins.length === 0) return;
  const reader = readerOf(program, 'Zend_Controller_Plugin_Broker', 'hasPlugin');
  yield* keepComparisons(
    review,
    reader,
    plugins,
    argumentsTo(program, 0, 'hasPlugin', 'getPlugin', 'unregisterPlugin'),
  );
}

export function* reviewActionHelpers(review: Review): Generator<Advice> {
  if (subjectsUnder(review, ACTION_HELPER).length === 0) return;
  // Early versions cut the name at an underscore only.
  const strings = readerOf(review.program, ACTION_HELPER, 'getName').node?.descendants(QUOTED_TYPES) ?? [];
  const knowsNamespaces = strings.some((string) => stringValueOf(string) === '\\');
  yield* pinDerived(review, {
    what: 'helper name',
    base: ACTION_HELPER,
    method: 'getName',
    derive: (name) => name.slice(name.lastIndexOf(name.includes('_') || !knowsNamespaces ? '_' : '\\') + 1),
    override: (value) => ['public function getName()', `return ${value};`],
  });
}

/** The view renderer finds a module's view helpers by the start of its controller's name. */
export function* reviewControllers(review: Review): Generator<Advice> {
  const { program } = review;
  const controllers = subjectsUnder(review, 'Zend_Controller_Action').filter(({ from }) => from.endsWith('Controller'));
  if (controllers.length === 0) return;
  const reader = readerOf(program, 'Zend_Controller_Action_Helper_ViewRenderer', '_generateDefaultPrefix');
  for (const subject of controllers) {
    yield { subject, kind: 'stay', reason: 'the dispatcher finds a controller by its path' };
    const module = moduleOf(subject.from);
    const isPrefixed = module !== 'Default' && module !== moduleOf(subject.to) && !subject.declaration.isAbstract;
    const calls = isPrefixed && !reader.getsOldNames ? viewPathCalls(program, subject, module) : [];
    if (calls.length === 0) continue;
    const change = canRegister(program, subject, module) && registration(program, subject, calls);
    const reason = `${reader.place} finds the view helpers of its module by its name. Register them with addHelperPath(), and overrule this hold.`;
    yield change ? { subject, kind: 'pin', what: 'view helper path', change } : holdFor(subject, reason);
  }
}

function moduleOf(className: string): string {
  return className.slice(0, Math.max(0, className.indexOf('_')));
}

/** The calls that register what the view renderer found, for each folder that has such classes. */
function viewPathCalls({ classes }: Program, { file }: Subject, module: string): string[] {
  const declarations = [...classes.own().all, ...classes.foreign().all];
  return Object.entries(VIEW_PLUGINS).flatMap(([folderName, kind]) => {
    const prefix = `${module}_View_${kind}`;
    const paths = declarations.filter(({ name }) => name.startsWith(`${prefix}_`)).map((each) => each.file);
    const folders = paths.flatMap((path) => new RegExp(`^(.*/)?${folderName}(?=/)`).exec(path)?.[0] ?? []);
    return [...new Set(folders)].map((folder) => {
      const way = posix.relative(posix.dirname(file.path), folder);
      return `$this->view->add${kind}Path(__DIR__ . ${quotePhp(`/${way}`)}, ${quotePhp(prefix)});`;
    });
  });
}

/** Not if a controller of another module would inherit the calls, or if it sets up another view. */
function canRegister(program: Program, subject: Subject, module: string): boolean {
  const isInModule = descendantsOf(program, subject).every((heir) => moduleOf(oldNameOf(program, heir)) === module);
  const lineage = program.classes.lineageOf(subject).members.filter(({ file }) => program.files.isOwn(file.path));
  return isInModule && lineage.every(({ file }) => file.mentionsOf(MENTION.call('setView')).length === 0);
}

function registration(program: Program, subject: Subject, calls: string[]): NewMember | FileEdit | undefined {
  const lines = ['if ($this->view instanceof \\Zend_View_Abstract) {', ...calls.map((call) => `\t${call}`), '}'];
  const { file } = subject;
  const own = methodOf(subject, 'init');
  const body = own?.field('body');
  if (own && body) {
    const [eol, outer] = [lineEndOf(file.source), indentAt(file.source, own.start)];
    const step = outer || '    ';
    const added = lines.map((line) => eol + outer + step + line.replace('\t', step)).join('');
    const goesOnInLine = !/^\{[ \t]*[\r\n]/.test(body.text);
    const rest = goesOnInLine ? eol + outer + (body.children.length > 0 ? step : '') : '';
    const gap = goesOnInLine ? body.text.slice(1).search(/\S/) : 0;
    return { file, edit: { ...insertAt(body.start + 1, added + rest), end: body.start + 1 + gap } };
  }
  const inherited = findMethod(program, subject, 'init');
  // A new method would hide one that the class has from a trait.
  if (inherited?.owner.declaration.kind === 'trait' && subject.declaration.traits.length > 0) return undefined;
  const statements = [...lines, 'parent::init();'].map((line) => `\t${line}`);
  return {
    of: subject,
    kind: 'method',
    lines: [signatureOf('public function init()', inherited?.node), '{', ...statements, '}'],
  };
}
