import { expect, test } from 'vitest';
import { modwrightJson } from '../support/cli-in-process.js';
import { createProject, type Files, readFile } from '../support/project.js';

// test/e2e/packages.test.ts runs the real packages. These stand-ins only show where a pin gives way to a hold.
const PACKAGES = `<?php
namespace Doctrine\\ORM { class EntityManager {} class Configuration { function setNamingStrategy($strategy) {} } }
namespace DI { class Container { function set($id, $value) {} function get($id) {} } }
namespace Symfony\\Component\\EventDispatcher { class EventDispatcher { function dispatch(object $event, $name = null) {} } }`;
const ORM = 'use Doctrine\\ORM\\Mapping as ORM;';
const ENTITY = `${ORM}\n#[ORM\\Entity]\nclass Acme_Subject {}`;
const NAMED_ENTITY = `${ORM}\n#[ORM\\Entity, ORM\\Table('subjects')]\nclass Acme_Subject {}`;
const SET_UP = '$config = new Doctrine\\ORM\\Configuration();';
const SERVICE = 'class Acme_Subject {}\nclass Acme_User { function __construct(Acme_Subject $subject) {} }';
const DISPATCHER = '$events = new Symfony\\Component\\EventDispatcher\\EventDispatcher();';

async function migrate(classes: string, main: string, others: Files = {}) {
  const files = { 'lib/Subject.php': `<?php\n${classes}\n`, 'main.php': `<?php\n${main}\n`, ...others };
  const root = createProject({ ...files, 'vendor/all/all/all.php': PACKAGES });
  const result = await modwrightJson(root, 'migrate namespaces');
  return { root, ...result.classes.find(({ from }: { from: string }) => from === 'Acme_Subject') };
}

test.for<[string, string, string, RegExp, Files?]>([
  ['a table whose naming strategy is not seen', ENTITY, '', /does not set Doctrine up/],
  ['a naming strategy of the project', NAMED_ENTITY, `${SET_UP} $config->setNamingStrategy(new Names());`, /naming/],
  ['a driver that is chosen by prefix', NAMED_ENTITY, "$chain->addDriver($driver, 'Acme_');", /mapping driver/],
  [
    'a class that is mapped in XML',
    'class Acme_Subject {}',
    SET_UP,
    /by the name of the class/,
    { 'xml/Acme_Subject.dcm.xml': '<doctrine-mapping><entity name="Acme_Subject"/></doctrine-mapping>' },
  ],
  [
    'an entity whose target is resolved in the set-up',
    `${ORM}\n#[ORM\\Entity, ORM\\Table('a')]\nclass Acme_Subject { #[ORM\\ManyToOne('Acme_Owner')] public $owner; }\ninterface Acme_Owner {}`,
    "$listener->addResolveTargetEntity('Acme_Owner', 'Person', []);",
    /adds to the mapping/,
  ],
  ['a migration', 'class Acme_Subject extends Doctrine\\Migrations\\AbstractMigration {}', '', /run it again/],
  [
    'a join table in a trait',
    `${NAMED_ENTITY}\ntrait Tagged { #[ORM\\ManyToMany(Acme_Subject::class)] public $tags; }`,
    SET_UP,
    /join table/,
  ],
  ['a container with no place for aliases', SERVICE, 'return new DI\\Container();', /Assign it to a variable/],
  [
    'an entry that is replaced later',
    SERVICE,
    "$di = new DI\\Container(); $di->get('Acme_User'); $di->set('Acme_Subject', null);",
    /replaces an entry/,
  ],
  [
    'an event from a call',
    'class Acme_Subject { static function make() { return new static(); } }',
    `${DISPATCHER} $events->dispatch(Acme_Subject::make());`,
    /Put the event in a variable/,
  ],
  [
    'an event that is dispatched through a callback',
    'class Acme_Subject {}',
    `${DISPATCHER} $name = 'Acme_Subject'; array_map([$events, 'dispatch'], [new Acme_Subject()]);`,
    /as a callback/,
  ],
  [
    'an event that a listener names by its type',
    `class Acme_Subject {}
    #[Symfony\\Component\\EventDispatcher\\Attribute\\AsEventListener]
    class Listener { function __invoke(Acme_Subject $event) {} }`,
    '',
    /parameter's type/,
  ],
])('holds %s', async ([, classes, main, reason, others]) => {
  expect(await migrate(classes, main, others)).toMatchObject({ status: 'held', reason: expect.stringMatching(reason) });
});

test('moves an entity whose table is named, wherever Doctrine is set up', async () => {
  expect(await migrate(NAMED_ENTITY, '')).toMatchObject({ status: 'migrated' });
});

test('writes the table in the notation of the simple annotation reader', async () => {
  const { root } = await migrate('/**\n * @Entity\n */\nclass Acme_Subject {}', SET_UP);
  expect(readFile(root, 'lib/Subject.php')).toContain(' * @Entity\n * @Table(name="Acme_Subject")\n */');
});

test('keeps a table that is named like its class when the old name is retired', async () => {
  const { root } = await migrate(ENTITY, SET_UP);
  const { classes } = await modwrightJson(root, 'migrate finalize', '--rename-strings', '**');
  expect(classes[0].keptBy).not.toContain('old-name-in-string');
  expect(readFile(root, 'lib/Subject.php')).toContain("Table(name: 'Acme_Subject')");
});

test("leaves the dispatch() of the project's own class alone", async () => {
  const classes = 'class Acme_Subject {}\nclass Queue { function dispatch($job, $delay = 0) {} }';
  const { root, status } = await migrate(classes, `${DISPATCHER} (new Queue())->dispatch(new Acme_Subject());`);
  expect(status).toBe('migrated');
  expect(readFile(root, 'main.php')).toContain('dispatch(new Subject());');
});

test('gives a class that an annotation checks with instanceof its full name', async () => {
  const classes = 'class Acme_Subject {}\n/** @Annotation */\nclass Acme_Rule { /** @var Acme_Subject */ public $of; }';
  const { root } = await migrate(classes, 'new Doctrine\\Common\\Annotations\\AnnotationReader();');
  expect(readFile(root, 'lib/Subject.php') + readFile(root, 'lib/Rule.php')).toContain('@var \\Acme\\Subject');
});

test('keeps the old names that a wildcard entry matches', async () => {
  const { root } = await migrate(SERVICE, "$di = new DI\\Container(['Acme_Sub*' => 1]); // all entries");
  expect(readFile(root, 'main.php')).toContain('; // all entries\n// Autowiring asks');
  const { classes } = await modwrightJson(root, 'migrate finalize');
  expect(classes).toContainEqual(
    expect.objectContaining({ from: 'Acme_Subject', keptBy: expect.arrayContaining(['computed-name']) }),
  );
});
