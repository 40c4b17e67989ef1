import { expect, test } from 'vitest';
import { mustModwright, mustRun, run } from '../support/cli.js';
import { useLeanPhp } from '../support/php-settings.js';
import { createProject, type Files, readFile } from '../support/project.js';

useLeanPhp();

const LIBRARY = {
  'composer.json': '{ "autoload": { "psr-0": { "Acme_": ["lib/", "tests/"] } } }',
  'lib/Acme/Adder.php': '<?php\nclass Acme_Adder { public function add($a, $b) { return $a + $b; } }\n',
};
const PASSES = 'public function testTruth() { $this->assertTrue(true); }';

const testClass = (name: string, body = PASSES, parent = 'PHPUnit\\Framework\\TestCase') =>
  `<?php\nclass ${name} extends ${parent}\n{\n${body}\n}\n`;

/** Gives the classes that were held. The suite must pass with this many tests, before and after. */
async function migrateSuite(suite: string, count: number, files: Files) {
  const configuration = `<phpunit bootstrap="vendor/autoload.php"><testsuites><testsuite name="all">${suite}</testsuite></testsuites></phpunit>`;
  const root = createProject({ ...LIBRARY, 'phpunit.xml': configuration, ...files });
  const runSuite = async () => {
    await mustRun(root, 'composer', ['dump-autoload']);
    expect((await run(root, 'phpunit', ['--do-not-cache-result'])).output).toContain(`OK (${count} test`);
  };
  await runSuite();
  const { stdout } = await mustModwright(root, 'migrate', 'namespaces', '--json');
  await runSuite();
  const classes: { from: string; status: string }[] = JSON.parse(stdout).classes;
  return { root, held: classes.filter(({ status }) => status === 'held').map(({ from }) => from) };
}

test('dependencies, providers, mocks and assertions on names work as before', async () => {
  const { root, held } = await migrateSuite('<directory>tests</directory>', 7, {
    'tests/Acme/ATest.php': testClass(
      'Acme_ATest',
      `public function testFirst() { $this->assertTrue(true); return new Acme_Adder; }
      public static function rows() { return array(array(1), array(2)); }`,
    ),
    'tests/Acme/BTest.php': testClass(
      'Acme_BTest',
      `/** @depends Acme_ATest::testFirst */
      public function testName($adder) { $this->assertSame('Acme_Adder', get_class($adder)); }
      /** @depends clone Acme_ATest::testFirst */
      public function testClone($adder) { $this->assertEquals(new Acme_Adder, $adder); }
      /** @depends Acme_ATest::class */
      public function testMock() { $this->assertInstanceOf('Acme_Adder', $this->createMock(Acme_Adder::class)); }
      /**
       * @dataProvider Acme_ATest::rows
       * @covers Acme_Adder::add
       * @uses Acme_Adder
       */
      public function testRows($row) { $this->assertSame($row, (new Acme_Adder)->add($row, 0)); }
      /** @depends testName */
      public function testLocal() { $this->assertContainsOnly('Acme_Adder', array(new Acme_Adder)); }`,
    ).replace('class ', '/** @coversDefaultClass Acme_Adder */\nclass '),
  });
  expect(held).toEqual([]);
  expect(readFile(root, 'tests/Acme/BTest.php')).not.toMatch(/@\w+ (clone )?Acme_/);
});

test('each test of a configured suite runs once', async () => {
  const suite = `<file>tests/Sums.php</file><file>tests/Acme/Named.php</file>
    <directory prefix="check-" suffix=".php">tests/checks</directory>
    <directory suffix="Spec.php">tests/*/specs</directory><exclude>tests/Acme/specs/SlowSpec.php</exclude>`;
  const { held } = await migrateSuite(suite, 6, {
    'tests/Sums.php': testClass('Acme_Adding', '', 'Acme_Shared'),
    'tests/Acme/Shared.php': testClass('Acme_Shared'),
    'tests/Acme/Named.php': testClass('Acme_Named'),
    'tests/checks/check-one.php': testClass('Acme_Check_One'),
    'tests/checks/other.php': testClass('Acme_Check_Other'),
    'tests/Acme/specs/FastSpec.php': testClass('Acme_Quick_FastSpec'),
    'tests/Acme/specs/Acme_WholeSpec.php': testClass('Acme_WholeSpec'),
    'tests/Acme/specs/SlowSpec.php': testClass('Acme_Lazy_SlowSpec'),
  });
  expect(held.sort()).toEqual(['Acme_Adding', 'Acme_Check_One', 'Acme_Shared', 'Acme_WholeSpec']);
});

test('a test that uses its own description is held', async () => {
  const body = `public function testText() { $this->assertSame('Acme_ATest::testText', $this->toString()); }`;
  const { held } = await migrateSuite('<directory>tests</directory>', 1, {
    'tests/Acme/ATest.php': testClass('Acme_ATest', body),
  });
  expect(held).toEqual(['Acme_ATest']);
});
