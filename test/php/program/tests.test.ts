import { expect, test } from 'vitest';
import { programOf } from './support.js';

const testCase = (name: string): string => `class ${name} extends PHPUnit_Framework_TestCase { function testIt() {} }`;

test('tells tests from shipped code by what the project says, and not by a name alone', async () => {
  const tests = {
    'tests/bootstrap.php': '',
    'dev/Helper.php': 'class Helper {}',
    'unit-tests/Fake.php': 'class Fake {}',
    'lib/Quill/Tests/PenTest.php': testCase('Quill_Tests_PenTest'),
    'lib/Quill/Tests/Double.php': 'class Quill_Tests_Double {}',
    'lib/Quill/InkCheck.php': testCase('Quill_InkCheck'),
  };
  const shipped = {
    'lib/Quill/Test.php': 'class Quill_Test {}',
    'lib/Quill/SimpleTest.php': 'class Quill_SimpleTest extends Quill_Test { function test() {} }',
    'lib/Quill/Test/Odd.php': 'class Quill_Test_Odd {}',
    'lib/Quill/Test/Base.php': testCase('Quill_Test_Base').replace('class', 'abstract class'),
    'lib/Quill/Rule/Tests/Even.php': 'class Quill_Rule_Tests_Even {}',
    'contest/Entry.php': 'class Entry {}',
    'app/Test/Blood.php': 'class Test_Blood {}',
  };
  const suite = ['lib', 'contest', 'unit-tests'].map((folder) => `<directory>./${folder}</directory>`).join('');
  const { files } = await programOf({
    'composer.json': '{"autoload": {"psr-0": {"Quill_": "lib"}}, "autoload-dev": {"classmap": ["dev"]}}',
    'phpunit.xml': `<phpunit><testsuite>${suite}</testsuite></phpunit>`,
    ...tests,
    ...shipped,
  });
  expect(Object.keys({ ...tests, ...shipped }).filter(files.isTest)).toEqual(Object.keys(tests));
  expect(['dev/', 'tests/New.php', 'lib/Quill/Test/NewTest.php'].map(files.isTest)).toEqual([true, true, false]);
});
